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
