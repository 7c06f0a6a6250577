import numpy as np
import pytest

import mcda
from tests.studies.report.pages import CRITERIA, WEIGHTS, made_up_front, write_page

FRAMES = """async (id) => {
  const input = document.querySelector(id), times = [];
  const frame = () => new Promise(requestAnimationFrame);
  for (let step = 0; step < 60; step++) {
    const start = performance.now();
    input.value = input.type === "range" ? 10 + step : 450 - 3 * step;
    input.dispatchEvent(new Event(input.type === "range" ? "input" : "change"));
    await frame();
    times.push(performance.now() - start);
  }
  return times;
}"""


@pytest.mark.parametrize("count", [1_000, 10_000])
def test_frame_time_while_sliding_and_brushing(browser, tmp_path, figure, count):
    front = made_up_front(count)
    path = write_page(tmp_path / "report.html", mcda.rank(front, CRITERIA, WEIGHTS), columns=front)
    page = browser.new_page(viewport={"width": 1200, "height": 1600})
    page.goto(path.as_uri())
    for action, control in (("sliding", "#x-weight-0"), ("brushing", "[aria-label='cost at most']")):
        times = page.evaluate(FRAMES, control)
        figure(f"explorer, {count:,} variants, median frame while {action}", float(np.median(times)), "ms")
    figure(f"explorer, {count:,} variants, file", path.stat().st_size / 1e6, "MB")
    assert f"of {count:,} variants selected, by cost" in page.inner_text("#x-count")
    page.close()
