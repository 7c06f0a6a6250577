"""The search of a design study: from its starting designs, or on from where a saved one stopped."""

import pandas as pd

import mcda
from mcda.search import Front, Problem, SearchState, Settings, find_front
from mcda.search.front import is_exhaustive
from mcda.search.infeasible import nothing_feasible
from studies.core.context import Context
from studies.core.errors import InputError
from studies.kinds.design.checkpoint import CHECKPOINT, Checkpoint
from studies.kinds.design.inputs import Inputs
from studies.kinds.design.limits import broken_limits
from studies.kinds.design.model import SearchModel


def run_search(
    problem: Problem,
    asked: SearchModel,
    inputs: Inputs,
    digests: dict[str, str],
    context: Context,
    reuse: bool,
) -> tuple[Front, int]:
    """The front, and how many of its generations were taken from the results folder."""
    settings = inputs.settings
    checkpoint = context.out and Checkpoint(context.out / CHECKPOINT, digests, asked)
    saved = _saved_state(checkpoint, problem, settings, context, reuse) if checkpoint else None
    latest = saved
    with context.progress("Searching", settings.generations) as update:
        if saved is not None:
            note = f"({saved.generation:,} generations taken from the saved search)"
            update(min(saved.generation, settings.generations), note)

        def on_generation(state: SearchState) -> None:
            nonlocal latest
            latest = state
            update(settings.generations * state.generation / state.generations, state.progress)
            if checkpoint:
                checkpoint.note(state)

        try:
            front = find_front(
                problem,
                settings=settings,
                seed=context.seed,
                starts=_starts(inputs, problem),
                resume=saved,
                on_generation=on_generation,
            )
        except KeyboardInterrupt:
            if checkpoint:
                checkpoint.save()
            raise
        except mcda.DecisionError:
            if checkpoint:
                checkpoint.withdraw()
            if latest is None or latest.generation < latest.generations or len(latest.best):
                raise
            raise nothing_feasible(
                problem, latest, lambda design: broken_limits(asked.model, design, problem.all_constraints)[0]
            ) from None
    if checkpoint:
        checkpoint.save()
        context.warn(*checkpoint.warnings)
    context.warn(*front.warnings)
    if inputs.starts is not None and is_exhaustive(problem, settings):
        context.warn("search.start was not needed: every design that the study allows was evaluated.")
    return front, 0 if saved is None else saved.generation


def _starts(inputs: Inputs, problem: Problem) -> pd.DataFrame:
    """A reference outside the ranges is reported all the same, so it is no loss to the user."""
    references = inputs.references[problem.space.holds(inputs.references)]
    tables = [table for table in (references, inputs.starts) if table is not None and len(table)]
    return pd.concat(tables, ignore_index=True) if tables else references


def _saved_state(
    checkpoint: Checkpoint, problem: Problem, settings: Settings, context: Context, reuse: bool
) -> SearchState | None:
    if not checkpoint.path.is_file():
        if context.resume:
            context.warn(f"There was no saved search ({CHECKPOINT}) to resume, so the run started afresh.")
        return None
    try:
        state, warnings = checkpoint.load(
            problem, settings, context.seed, only_exact=not (context.resume or reuse)
        )
    except (InputError, OSError):
        if context.resume:
            raise
        state, warnings = None, []
    if state is None:
        checkpoint.model.evaluations, checkpoint.model.seconds = 0, 0.0
    context.warn(*warnings)
    return state
