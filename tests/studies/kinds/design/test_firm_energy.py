"""Firm energy as an objective: the search estimates it, and the report gives it in full."""

import moocore
import numpy as np
import pytest

from studies.kinds.design.report.sentences import search_account
from studies.kinds.design.report.view import DesignView
from tests.studies.kinds.design.sites import STORAGE_PLANT, solved, write_study

SEARCH = "[search]\npopulation = 40\ngenerations = 12\n"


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


@pytest.mark.parametrize(
    ("criterion", "limits"),
    [('{ direction = "max", least = 120 }', ""), ('"max"', "[limits]\nfirm_energy_gwh = { least = 120 }")],
)
def test_a_limit_on_it_is_held_by_exact_figures(tmp_path, criterion, limits):
    run = run_of(tmp_path, criterion, limits)
    np.testing.assert_array_equal(run.search.designs["firm_energy_gwh"], in_full(run, run.search.designs))
    assert run.front["firm_energy_gwh"].min() >= 120
    assert "estimated" not in search_account(DesignView(run))
