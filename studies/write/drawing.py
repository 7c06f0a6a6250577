"""Drawing figures side by side: in this process, and in helper processes that are sent pickled figures.

A helper is a new Python that runs this module, so it never imports the user's script. It only saves time:
whatever it does not deliver is drawn here, to the same bytes.
"""

import gc
import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from studies.core.blocks import Chapter, FigureBlock
from studies.core.parallel import cores
from studies.write.pictures import Picture, data_label, draw, figures_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Each takes about 120 MB, and more would only wait for the figures to be made.
MOST_HELPERS = 2
_PIPE_BYTES = 2**20
_OBJECTS_PER_COLLECTION = 50_000
_OPEN: ContextVar["Drawing | None"] = ContextVar("drawing", default=None)


class Drawing:
    """Takes figures, and gives their pictures. The helpers begin at once, from the first figure on."""

    def __init__(self, helpers: list["subprocess.Popen[bytes]"]) -> None:
        self._helpers = helpers
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self._threads = ThreadPoolExecutor(max(len(helpers), 1))
        self._added: dict[str, tuple[Figure, str, Future[Picture | None] | None]] = {}
        self._blocks: dict[str, FigureBlock] = {}
        # This holds up a thread until its helper is ready, so that no figure waits for a slow start.
        for helper in helpers:
            self._threads.submit(self._ask, helper, b"")

    def add(self, block: FigureBlock, label: str) -> None:
        """Have a figure drawn with the label under it, unless that has been asked already."""
        if self._blocks.setdefault(block.name, block) is not block:
            raise RuntimeError(f"Two figures are named {block.name!r}.")
        if block.name in self._added and self._added[block.name][1] == label:
            return
        figure, sent = block.figure() if callable(block.figure) else block.figure, None
        if self._helpers:
            # A figure that holds a local function cannot be pickled.
            with suppress(pickle.PicklingError, AttributeError, TypeError):
                order = pickle.dumps((figure, label, *_surroundings()))
                sent = self._threads.submit(lambda: self._ask(self._idle.get(), order))
        self._added[block.name] = figure, label, sent

    def pictures(self) -> dict[str, Picture]:
        """The pictures of all figures added. Those that no helper has begun are drawn here, last first."""
        added, self._added, self._blocks = self._added, {}, {}
        own = {
            name: draw(figure, label)
            for name, (figure, label, sent) in reversed(added.items())
            if sent is None or sent.cancel()
        }
        return {
            name: own.get(name) or (sent and sent.result()) or draw(figure, label)
            for name, (figure, label, sent) in added.items()
        }

    def _ask(self, helper: Any, order: bytes) -> Picture | None:
        try:
            helper.stdin.write(order)
            helper.stdin.flush()
            picture: Picture | None = pickle.load(helper.stdout)
        except Exception:
            helper.kill()
            picture = None
        self._idle.put(helper)
        return picture

    def close(self) -> None:
        for helper in self._helpers:
            helper.kill()
        self._threads.shutdown(cancel_futures=True)
        for helper in self._helpers:
            with suppress(OSError), helper:
                pass


@contextmanager
def drawing() -> Iterator[Drawing]:
    """Helpers for as long as the block runs. Open it ahead of long work, and they are ready when that ends.

    Blocks inside it use the same helpers.
    """
    if outer := _OPEN.get():
        yield outer
        return
    opened = Drawing(_start_helpers())
    token = _OPEN.set(opened)
    try:
        yield opened
    finally:
        _OPEN.reset(token)
        opened.close()


def drawn_ahead(chapters: Iterable[Chapter], notices: Collection[str]) -> list[Chapter]:
    """The chapters. If helpers wait, they get each one's figures while the rest of a report is made."""
    made, opened = [], _OPEN.get()
    for chapter in chapters:
        made.append(chapter)
        if opened:
            for block in figures_of([chapter]):
                opened.add(block, data_label(notices))
    return made


def _start_helpers() -> list["subprocess.Popen[bytes]"]:
    helpers: list[subprocess.Popen[bytes]] = []
    # Where Python is built into another program, `sys.executable` would start that program.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return helpers
    with suppress(OSError):
        for _ in range(min(cores() - 1, MOST_HELPERS)):
            helper = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": _search_path(), "OPENBLAS_NUM_THREADS": "1"},
                pipesize=_PIPE_BYTES,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            helpers.append(helper)
    return helpers


def _search_path() -> str:
    return os.pathsep.join(map(str, sys.path))


def _surroundings() -> tuple[dict[Any, Any], int]:
    """What a script may have changed in matplotlib: its settings, and its number of fonts."""
    import matplotlib
    from matplotlib.font_manager import fontManager

    # Reading the key `backend` would load pyplot.
    settings = {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if key != "backend"}
    return settings, len(fontManager.ttflist)


def _help() -> None:
    """Draw what comes in, or answer None. A run that is killed ends the input, and with it this process."""
    import matplotlib

    from mcda.style import new_figure

    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    # The first picture loads the fonts and both writers.
    draw(new_figure(size=(1.5, 1.5))[0], "Ready")
    gc.freeze()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    picture, own_fonts = None, _surroundings()[1]
    while True:
        answers.write(pickle.dumps(picture))
        answers.flush()
        figure, label, settings, fonts = pickle.load(sys.stdin.buffer)
        with warnings.catch_warnings(record=True) as warned, matplotlib.rc_context(settings):
            picture = draw(figure, label) if fonts == own_fonts else None
        # Only the run's own process can show a warning to the user.
        picture = None if any(issubclass(each.category, UserWarning) for each in warned) else picture


if __name__ == "__main__":
    _help()
