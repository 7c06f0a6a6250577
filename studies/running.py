"""Opening, checking and running a study of any kind."""

from dataclasses import replace
from pathlib import Path

from studies.context import Context
from studies.errors import InputError
from studies.output.files import require_writable
from studies.output.outcome import Outcome
from studies.studyfile.kinds import runner_of
from studies.studyfile.load import load_study
from studies.studyfile.schema import Study


def results_folder(study_file: Path) -> Path:
    """Where a study's results go unless the user says otherwise."""
    stem = study_file.stem
    return study_file.parent / ("results" if stem == "study" else f"{stem}-results")


def open_study(
    path: Path,
    *,
    out: Path | None = None,
    flow: Path | None = None,
    seed: int | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    show_progress: bool = False,
) -> tuple[Study, Context]:
    """Load a study, and make the context of its run. Results can be written only if `out` is given."""
    warnings: list[str] = []
    study = load_study(path, on_warning=warnings.append)
    if flow is not None and study.kind != "design":
        raise InputError(
            f"{path}: --flow replaces the flow record of a design study, and this is a {study.kind} study. "
            "Name its files in the study file."
        )
    if out is not None:
        require_writable(out)
    context = Context(
        folder=path.parent,
        seed=study.seed if seed is None else seed,
        out=out,
        flow=None if flow is None else flow.absolute(),
        resume=resume,
        scheduler=scheduler,
        show_progress=show_progress,
        warnings=warnings,
    )
    context.path(Path(path.name))
    return study, context


def with_notes(outcome: Outcome, study: Study) -> Outcome:
    """The outcome with the study's own notes on its data in front of the other notices."""
    return replace(outcome, notices=tuple(dict.fromkeys([*study.notes, *outcome.notices])))


def carry_out(study: Study, context: Context) -> Outcome:
    """Run a study with the runner of its kind."""
    return with_notes(runner_of(study.kind).run(study, context), study)
