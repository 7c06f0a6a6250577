import io

import numpy as np
import pandas as pd
import pytest

import mcda
from mcda import plots
from tests.mcda.tables import rank_most, table


def test_bars_of_many_criteria_still_add_up_to_the_index():
    ranking = rank_most(pd.DataFrame(np.random.default_rng(0).random((3, 12))).add_prefix("c"))
    stacks = plots.contributions(ranking).axes[0].containers
    assert np.sum([stack.datavalues for stack in stacks], axis=0) == pytest.approx(ranking.table["score"])


def test_the_stability_bar_spans_the_interval_and_names_the_rivals_literally():
    ranking = rank_most(table(**{"$a_$": [1, 0], "B": [0, 1], "C": [0.6, 0.6]}))
    figure = plots.stability(ranking, mcda.stability_intervals(ranking))
    bar = figure.axes[0].containers[1][0]
    assert (bar.get_x(), bar.get_width()) == pytest.approx((0.4, 0.2))
    assert {text.get_text() for text in figure.axes[0].texts} == {"B", r"\$a_\$"}
    figure.savefig(io.BytesIO(), format="svg")


def test_the_bars_of_rank_shares_lie_end_to_end():
    sites = pd.DataFrame({"a": [1, 0, 0.6], "b": [0, 1, 0.6]}, index=["x", "y", "z"])
    ranking = mcda.rank(sites, [mcda.maximise("a"), mcda.maximise("b")], {"a": 3, "b": 1})
    figure = plots.rank_acceptability(ranking)
    second, third = (each.get_paths()[1].get_extents() for each in figure.axes[0].collections)
    # z is first where neither weight is above 0.6, and else second.
    assert (*second.intervalx, *third.intervalx) == pytest.approx((20, 100, 100, 100), abs=2)
    assert tuple(second.intervaly) == pytest.approx((0.65, 1.35))
    assert [text.get_text() for text in figure.legends[0].texts] == ["Rank 1", "Rank 2", "Rank 3"]
