"""Running a stress test: the design study first, then its designs through the futures."""

import hashlib
from dataclasses import replace
from importlib import metadata
from pathlib import Path

from studies.context import Context
from studies.design.brief import read_brief
from studies.design.model import FIRM_ENERGY
from studies.design.report import present
from studies.design.schema import DesignStudy
from studies.design.solve import solve
from studies.output.outcome import Outcome
from studies.stress.contest import Contest
from studies.stress.earlier_run import keep_if_different
from studies.stress.findings import Findings
from studies.stress.futures import Futures, plan_futures
from studies.stress.report import joined
from studies.stress.simulate import Rig, fill
from studies.stress.store import Store

FUTURES_FOLDER = "futures"
_MOST_CONTROL_FUTURES = 100
_FOLDER_DIGITS = 12


def stress(study: DesignStudy, context: Context, folder: Path, *, count: int | None = None) -> Outcome:
    """The design study's outcome with the stress test joined to it. Finished work in `folder` is reused."""
    # Faults of [stress] come before the search, not after it.
    futures = plan_futures(read_brief(study, context), context.seed)
    run = solve(study, context, reuse=True)
    findings = examine(Contest(run), futures, count or study.stress.futures, folder, context)
    outcome = joined(present(run, context), findings, context)
    keep_if_different(folder, run.front, context)
    return outcome


def examine(contest: Contest, futures: Futures, count: int, folder: Path, context: Context) -> Findings:
    """Run the designs through those of the futures that the folder does not hold yet."""
    rig = Rig(contest.run.model, contest.designs, futures, FIRM_ENERGY in contest.judged)
    calm = replace(futures, spans={})
    home = folder / FUTURES_FOLDER
    others = set(home.glob("*/"))
    store, control = (_store(home, contest, replace(rig, futures=each), context) for each in (futures, calm))
    if not store.numbers and others - {store.folder, control.folder}:
        context.warn(
            "The futures saved earlier are of other inputs, so none of them was used. They stay in "
            f"the folder {FUTURES_FOLDER} in case you go back; deleting it loses nothing but time."
        )
    conditions = futures.conditions(count)
    control_count = min(count, _MOST_CONTROL_FUTURES) if futures.rivers and futures.spans else 0
    wanted = {store: conditions} | ({control: calm.conditions(control_count)} if control_count else {})
    fill(rig, wanted, context)
    return Findings(contest, futures, conditions, store, control, control_count, rig.reach())


def _store(home: Path, contest: Contest, rig: Rig, context: Context) -> Store:
    """The store of these inputs. Their digest names it, so futures of other inputs can never mix in."""
    study = contest.run.fingerprints
    parts = (
        [
            study[name]
            for name in ("the flow record", "the scheme", "the prices", "the power system", "the seed")
        ],
        [metadata.version(name) for name in ("hydro-mcda", "numpy", "scipy")],
        contest.designs.to_dict("list"),
        # The planned metrics answer for whatever else the model rests on.
        contest.planned.to_dict("list"),
        (rig.futures.spans, rig.futures.years, rig.firm_energy),
    )
    digest = hashlib.sha256(repr(parts).encode()).hexdigest()
    return Store(home / digest[:_FOLDER_DIGITS], digest, on_warning=context.warn)
