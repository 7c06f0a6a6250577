import pandas as pd

import mcda
from mcda.alternatives import short_list


def roles(points):
    table = pd.DataFrame(points, ["x", "y"]).T
    ranking = mcda.rank(table, [mcda.maximise("x"), mcda.maximise("y")], {"x": 3, "y": 2})
    return {each.name: each.role for each in short_list(ranking)}


def test_a_balanced_variant_below_the_hull_is_offered():
    # C scores 0.4 under any weights, while the better of A and B scores at least 0.5.
    found = roles(
        {"A": (1, 0), "B": (0, 1), "C": (0.4, 0.4), "beaten": (0.3, 0.1), "twin of A": (0.97, 0.02)}
    )
    assert found == {"A": "winner", "C": "balanced", "B": "different"}


def test_no_variant_is_called_balanced_if_some_weights_pick_it():
    # B is left out: the last of three is not among the good ones.
    assert roles({"A": (1, 0), "B": (0, 1), "C": (0.55, 0.55)}) == {"A": "winner", "C": "different"}


def test_a_variant_that_beats_all_others_stands_alone():
    assert roles({"A": (1, 1), "B": (0, 1)}) == {"A": "winner"}


def test_rounding_noise_makes_no_variant_different():
    table = pd.DataFrame({"x": [0.5, 0.5 + 1e-14], "y": [0.5, 0.5]}, ["A", "B"])
    criteria = [mcda.maximise(name, worst=0, best=1) for name in table]
    assert len(short_list(mcda.rank(table, criteria))) == 1
