"""Small tables of variants for the tests of scores and rankings."""

import pandas as pd

import mcda


def table(**rows):
    """Variants from rows of values, under the criteria a, b, c and so on."""
    frame = pd.DataFrame.from_dict(rows, orient="index")
    return frame.set_axis(list("abcdefgh"[: frame.shape[1]]), axis=1)


def rank_most(variants, weights=None, *, fixed=None, **options):
    """Rank with every column maximised, on the `fixed` scale (worst, best) if one is given."""
    worst, best = fixed or (None, None)
    criteria = [mcda.maximise(name, worst=worst, best=best) for name in variants]
    named = None if weights is None else dict(zip(variants, weights, strict=True))
    return mcda.rank(variants, criteria, named, **options)


def scores_of(criterion, values, **options):
    return mcda.rank(pd.DataFrame({criterion.name: values}), [criterion], **options).score.tolist()
