"""How near the search comes to the best that can be found."""

import moocore
import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution

from studies.examples import copy_example
from studies.kinds.design.inputs import Inputs
from studies.kinds.design.model import SearchModel
from tests.studies.kinds.design.sites import SimplePlant, for_firm_energy, solved, write_study

SEEDS = range(1, 6)


def costs(run):
    """Every non-dominated design found, before thinning, turned so that less is better."""
    designs = run.search.designs
    return np.column_stack([-each.merit(designs[each.name].to_numpy()) for each in run.inputs.criteria])


def hypervolume(points, like):
    """Exact, up to a point a tenth of the range beyond the worst values of another front."""
    return moocore.hypervolume((points - like.min(axis=0)) / np.ptp(like, axis=0), ref=1.1)


def best_index(run):
    """E* on the run's scales, optimised directly and from scratch for each number of units."""
    model = SearchModel(run.model, run.inputs.judged_metrics)
    real = [each for each in run.inputs.site.variables if not each.options]

    def loss(columns, units):
        designs = pd.DataFrame(columns.T, columns=[each.name for each in real]).assign(
            **{"station.units": units}
        )
        metrics = model(designs)
        excess = sum(each.excess(metrics[each.column].to_numpy()) for each in run.inputs.constraints)
        return np.where(excess > 0, excess, -run.ranking.evaluate(metrics))

    bounds = [(each.low, each.high) for each in real]
    options = {"vectorized": True, "updating": "deferred", "polish": False, "strategy": "randtobest1bin"}
    return max(
        -differential_evolution(
            loss, bounds, (units,), popsize=16, maxiter=80, tol=2e-5, rng=0, **options
        ).fun
        for units in range(2, 5)
    )


def test_front_and_winner_over_five_seeds(tmp_path, figure):
    study = copy_example("fljotsdalur", tmp_path)
    runs = [solved(study, seed=seed) for seed in SEEDS]
    longer = costs(solved(study, seed=0, generations=10 * len(runs[0].search.history)))
    shares = [100 * hypervolume(costs(run), longer) / hypervolume(longer, longer) for run in runs]
    gaps = [best_index(run) - run.front["score"].iloc[0] for run in runs]
    figure("demo: hypervolume of five seeds", ", ".join(f"{x:.2f}" for x in shares), "%", "at least 98")
    figure("demo: E* short of a direct optimum", ", ".join(f"{x:.5f}" for x in gaps), "", "at most 0.001")
    assert min(shares) >= 98
    assert max(gaps) <= 0.001


def test_a_search_on_estimates_of_firm_energy_against_one_on_exact_figures(tmp_path, figure, monkeypatch):
    study = for_firm_energy(copy_example("fljotsdalur", tmp_path))
    quick = solved(study)
    searched = quick.search.designs
    exact_gwh = quick.model.evaluate_fully(searched[quick.variables]).metrics["firm_energy_gwh"]
    errors = 100 * (searched["firm_energy_gwh"] / exact_gwh - 1).abs()
    searched["firm_energy_gwh"] = exact_gwh
    monkeypatch.setattr(Inputs, "estimates_firm_energy", False)
    slow = solved(study)
    share = 100 * hypervolume(costs(quick), costs(slow)) / hypervolume(costs(slow), costs(slow))
    gap = quick.ranking.evaluate(slow.front).max() - quick.front["score"].iloc[0]
    figure("firm energy: error of the estimates on the front, median", errors.median(), "%")
    figure("  greatest", errors.max(), "%")
    figure("  hypervolume against the exact search's", share, "%", "at least 98")
    figure("  E* short of the exact search's best", gap, "", "at most 0.001")
    assert share >= 98
    assert gap <= 0.001


def test_analytic_optimum_over_ten_seeds(tmp_path, figure):
    study = write_study(tmp_path, SimplePlant.study + "[search]\npopulation = 50\ncurve_points = 0")
    misses = [
        100 * (1 - solved(study, seed=seed).front["npv"].iloc[0] / SimplePlant.npv) for seed in range(10)
    ]
    figure("simple plant: worst NPV miss of ten seeds", f"{max(misses):.1e}", "%", "at most 0.01")
    assert max(misses) <= 0.01
