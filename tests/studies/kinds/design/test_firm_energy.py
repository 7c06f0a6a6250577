"""Firm energy as an objective: the search estimates it, and the report gives it in full."""

import moocore
import numpy as np
import pytest

from studies.kinds.design.identity import Kept
from studies.kinds.design.inputs import read_inputs
from studies.kinds.design.report.sentences import closeness, search_account
from studies.kinds.design.report.view import DesignView
from studies.kinds.running import open_study
from tests.studies.kinds.design.sites import STORAGE_PLANT, edit, solve_study, solved, write_study

SEARCH = "[search]\npopulation = 40\ngenerations = 12\n"
FOR_FIRM_ENERGY = STORAGE_PLANT.replace('energy_gwh = "max"', 'firm_energy_gwh = "max"')


def run_of(folder, criterion='"max"', more=""):
    text = STORAGE_PLANT.replace('energy_gwh = "max"', f"firm_energy_gwh = {criterion}")
    return solved(write_study(folder, text + SEARCH + more))


def in_full(run, designs):
    return run.model.evaluate_fully(designs[run.variables]).metrics["firm_energy_gwh"]


def test_the_front_has_exact_figures_and_no_design_that_they_show_to_be_beaten(tmp_path):
    run = run_of(tmp_path)
    searched = run.search.designs
    assert (searched["firm_energy_gwh"] != in_full(run, searched)).any()
    np.testing.assert_allclose(searched["firm_energy_gwh"], in_full(run, searched), rtol=0.012)
    np.testing.assert_array_equal(run.front["firm_energy_gwh"], in_full(run, run.front))
    assert moocore.is_nondominated(run.front[["investment", "firm_energy_gwh"]] * [1, -1]).all()
    assert "firm energy was estimated" in search_account(DesignView(run))
    assert "Others come close: about " in closeness(DesignView(run))

    # A design that must be shown is not pushed off the front by an estimate.
    named = run.front[run.variables].iloc[0].to_dict()
    rival = run.front.nsmallest(1, "investment").assign(firm_energy_gwh=1000.0)
    assert named in Kept(run.inputs, [named], []).joined(rival, run.model).to_dict("records")


@pytest.mark.parametrize(
    ("criterion", "limits"),
    [('{ direction = "max", least = 120 }', ""), ('"max"', "[limits]\nfirm_energy_gwh = { least = 120 }")],
)
def test_a_limit_on_it_is_held_by_exact_figures(tmp_path, criterion, limits):
    run = run_of(tmp_path, criterion, limits)
    np.testing.assert_array_equal(run.search.designs["firm_energy_gwh"], in_full(run, run.search.designs))
    assert run.front["firm_energy_gwh"].min() >= 120
    assert "estimated" not in search_account(DesignView(run))


@pytest.mark.parametrize(
    "change",
    [('investment = "min"\n', ""), ('firm_energy_gwh = "max"', "firm_energy_gwh = { target = 150 }")],
)
def test_a_single_optimum_and_a_target_are_sought_by_exact_figures(tmp_path, change):
    study = edit(write_study(tmp_path, FOR_FIRM_ENERGY), replace=[change])
    assert not read_inputs(*open_study(study)).estimates_firm_energy


def test_a_space_that_is_listed_whole_has_exact_figures_whichever_search_was_saved(tmp_path):
    steps = [("max = 330 }", "max = 330, step = 5 }"), ("max = 40 }", "max = 40, step = 4 }")]
    study = edit(write_study(tmp_path, FOR_FIRM_ENERGY), replace=steps, add="[search]\npopulation = 10\n")
    text, runs = study.read_text("utf-8"), []
    for generations in (2, 6, 2):  # There are 6 x 9 designs.
        study.write_text(f"{text}generations = {generations}\n", encoding="utf-8")
        read, context = open_study(study, out=tmp_path / "results", resume=bool(runs))
        runs.append(solve_study(read, context))
        assert not any("evaluated again" in warning for warning in context.warnings)
    assert [run.has_estimates for run in runs] == [True, False, False]
    for run in runs[1:]:
        assert run.evaluations == 54
        np.testing.assert_array_equal(run.search.designs["firm_energy_gwh"], in_full(run, run.search.designs))
