"""A design study from the command line to its files."""

import json
import pickle
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from studies.cli.app import main
from studies.kinds.design.report.sentences import cautions, closeness
from studies.kinds.design.report.view import DesignView
from studies.read.tables import read_sheets
from tests.studies.kinds.design.sites import (
    FIXED_PLANT,
    SMALL_SEARCH,
    STORAGE_PLANT,
    edit,
    solved,
    write_study,
)

REFERENCES = """
[weights]
values = { investment = 3, energy_gwh = 2 }

[references."Old <b>plan</b> $1 $2"]
lake.full_level_m = 320
station.design_flow_m3s = 20

[references."=Narrow"]
lake.full_level_m = 320
station.design_flow_m3s = 20
shaft.diameter_m = 1.5
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("storage")
    with pytest.raises(SystemExit) as ended:
        main(["run", str(write_study(folder, STORAGE_PLANT + SMALL_SEARCH + REFERENCES))])
    assert not ended.value.code
    return folder / "results"


@pytest.fixture(scope="module")
def result(results):
    return json.loads((results / "result.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def front(results):
    return pd.read_csv(results / "front.csv")


def test_front_has_variables_metrics_score_and_rank(front, result):
    assert list(front.columns[:3]) == ["name", "lake.full_level_m", "station.design_flow_m3s"]
    assert list(front.columns[-2:]) == ["score", "rank"]
    assert {"energy_gwh", "firm_energy_gwh", "npv", "discounted_costs", "resilience"} <= set(front)
    assert front["rank"].tolist() == list(range(1, 21))
    assert result["winner"] == pytest.approx(front.iloc[0].to_dict())
    assert result["simulated_days"] == 2191
    assert result["evaluations"] > 24 * 8
    assert sum(result["costs"].values()) == pytest.approx(front["investment"][0])


def test_scores_follow_from_the_stated_scales_and_weights(front, result):
    cost, energy = front["investment"], front["energy_gwh"]
    assert result["weights"] == pytest.approx({"investment": 0.6, "energy_gwh": 0.4})
    assert result["criteria"]["investment"] == pytest.approx(
        {"direction": "min", "scale": "range", "worst": cost.max(), "best": cost.min()}
    )
    expected = 0.6 * (cost.max() - cost) / np.ptp(cost) + 0.4 * (energy - energy.min()) / np.ptp(energy)
    assert front["score"].to_numpy() == pytest.approx(expected, abs=1e-12)


def test_front_is_non_dominated_and_keeps_the_shaft_limit(front):
    assert front.sort_values("investment")["energy_gwh"].is_monotonic_increasing
    velocities = front["station.design_flow_m3s"] / (np.pi * 1.9**2 / 4)
    assert 7.5 < velocities.max() <= 8 + 1e-9


def test_references_are_evaluated_and_compared(result, front):
    plan, narrow = result["references"]
    assert plan["limits_broken"] == ""
    assert narrow["limits_broken"] == "shaft: velocity above its limit: 11.3 m/s against 8"
    assert plan["shaft.diameter_m"] == 1.9
    assert narrow["energy_gwh"] < plan["energy_gwh"]
    assert plan["score"] <= front["score"][0]
    change = result["comparison"][-1]
    assert change["name"] == front["name"][0]
    assert change["npv_change_percent"] == pytest.approx(100 * (front["npv"][0] / plan["npv"] - 1))
    assert change["investment_change"] == pytest.approx(front["investment"][0] - plan["investment"])


def test_reference_equals_the_same_design_as_a_fixed_study(result, tmp_path, cli):
    fixed = cli("run", write_study(tmp_path, FIXED_PLANT), "--json").json
    assert fixed["front_size"] == 1
    assert all("only 6 whole years" in text for text in fixed["warnings"])
    for metric in ("energy_gwh", "investment", "firm_energy_gwh"):
        assert fixed["winner"][metric] == pytest.approx(result["references"][0][metric], rel=1e-12)


def test_report_opens_with_the_recommendation_and_keeps_names_as_text(results, result, front):
    page = (results / "report.html").read_text("utf-8")
    assert result["summary"][0].startswith(f"The recommended design, {front['name'][0]}, is a plant of")
    assert f"runner-up, {front['name'][1]}" in result["summary"][3]
    assert "<b>plan</b>" not in page
    for name in ("front", "contributions", "plan", "long-section", "operation", "costs", "convergence"):
        assert (results / f"figures/{name}.svg").is_file()


def test_years_in_the_workbook_average_to_the_mean_energy(results, front):
    years = next(sheet for sheet in read_sheets(results / "results.xlsx") if sheet.sheet == "Years")
    assert years.numbers("water_year").tolist() == list(range(2001, 2007))
    assert years.numbers("energy_gwh").sum() / 2191 * 365.25 == pytest.approx(front["energy_gwh"][0])


def test_same_seed_gives_the_same_front_and_another_seed_does_not(tmp_path):
    study = write_study(tmp_path, STORAGE_PLANT + SMALL_SEARCH)
    first = solved(study).front
    pd.testing.assert_frame_equal(first, solved(study).front, check_exact=True)
    assert not first.equals(solved(study, seed=2).front)


def test_choices_steps_and_limits(tmp_path):
    changes = [
        ("{ min = 305, max = 330 }", "{ min = 310.1, max = 310.4, step = 0.1 }"),
        ("{ min = 8, max = 40 }", '[20, 10]\nturbine = ["francis", "pelton"]'),
        ("units = 2", "units = { min = 1, max = 3 }"),
    ]
    study = edit(
        write_study(tmp_path, STORAGE_PLANT), replace=changes, add="[limits]\ncapacity_mw.least = 25"
    )
    run = solved(study)
    assert run.search.exhaustive
    assert run.evaluations == 4 * 2 * 2 * 3
    assert set(run.front["lake.full_level_m"]) <= {310.1, 310.2, 310.3, 310.4}
    assert set(run.front["station.design_flow_m3s"]) == {20}
    assert set(run.front["station.turbine"]) <= {"francis", "pelton"}


def test_nothing_feasible_names_the_limit_and_leaves_earlier_results(tmp_path, cli):
    study = write_study(tmp_path, STORAGE_PLANT + SMALL_SEARCH + "[limits]\nenergy_gwh.least = 5000")
    (tmp_path / "results").mkdir()
    (tmp_path / "results/front.csv").write_text("earlier")
    ran = cli("run", study)
    assert ran.code == 2
    assert "energy_gwh at least 5000" in ran.err
    assert re.search(
        r"nearest miss.*mean energy \(energy_gwh\): \d{3} GWh/yr against at least 5,?000", ran.err
    )
    assert (tmp_path / "results/front.csv").read_text() == "earlier"


def test_flow_option_replaces_the_record_and_years_with_long_gaps_are_left_out(tmp_path):
    study = write_study(tmp_path, FIXED_PLANT)
    flows = pd.read_csv(tmp_path / "flow.csv", index_col=0, parse_dates=True)
    flows.loc["2003-01-01":"2003-03-01"] = np.nan
    (flows / 2).to_csv(tmp_path / "other.csv")
    own, other = solved(study), solved(study, flow=tmp_path / "other.csv")
    assert other.winner.simulated_days == 2191 - 365
    assert other.inputs.site.rivers.record.years_left_out == (2003,)
    assert other.front["energy_gwh"].iloc[0] < 0.65 * own.front["energy_gwh"].iloc[0]


def test_model_can_be_sent_to_a_worker_and_run_on_other_terms(tmp_path):
    run = solved(write_study(tmp_path, FIXED_PLANT))
    model = pickle.loads(pickle.dumps(run.model))
    dearer = replace(model.site.economics, cost_factor=1.5)
    metrics = model.evaluate(model.prepare(run.front), economics=dearer).metrics
    assert metrics["investment"][0] == pytest.approx(1.5 * run.front["investment"].iloc[0])
    assert metrics["energy_gwh"][0] == run.front["energy_gwh"].iloc[0]


def test_winner_at_the_end_of_a_range_in_steps_is_pointed_out(tmp_path, cli):
    # A wider tunnel always gives more energy. The last step is 3.5, short of max.
    study = edit(
        write_study(tmp_path, FIXED_PLANT),
        drop=["criteria"],
        replace=[("diameter_m = 3.5", "diameter_m = { min = 2.5, max = 3.7, step = 0.5 }")],
        add='[criteria]\nenergy_gwh = "max"\n[search]\ncurve_points = 0',
    )
    said = cautions(DesignView(solved(study)))
    assert any("tunnel diameter at the upper end of the range searched (3.5 m)" in text for text in said)


def test_close_designs_are_counted_with_the_refined_winner(tmp_path):
    run = solved(write_study(tmp_path, STORAGE_PLANT + SMALL_SEARCH))

    def said_beside(found):
        alone = replace(run, front=run.front.iloc[:1], search=replace(run.search, designs=found))
        return closeness(DesignView(alone))

    # The winner itself, with a figure that the search had only estimated, is no rival.
    same = run.front.iloc[:1].assign(investment=lambda each: each["investment"] * 1.0001)
    assert said_beside(same).startswith("No other trade-off")
    assert said_beside(same.assign(**{"lake.full_level_m": 311.0})).startswith("Others come close: 2 of")
