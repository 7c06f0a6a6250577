"""The saved state of a search, from which an interrupted or a longer run goes on."""

import hashlib
import io
import json
import time
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hydro_models
import mcda.search
from mcda.phrases import listing
from mcda.search import Problem, SearchState, Settings
from mcda.search.front import is_exhaustive, search_signature, settings_of
from mcda.search.problem import Designs
from studies.core.errors import InputError
from studies.kinds.design.fingerprints import POWER_SYSTEM, STARTS, digest
from studies.kinds.design.model import SearchModel
from studies.write.files import write_whole

CHECKPOINT = "checkpoint.npz"
CHECKPOINT_FORMAT = 1
_LEAST_PAUSE_SECONDS = 1.0
#: The pause between two saves is at least this many times as long as a save takes.
_PAUSE_PER_SAVE = 30
#: Saved metrics still hold if they differ by no more than rounding on another machine would.
_SAME = 1e-7
_OTHER_STARTS = (
    "The saved search began from other starting designs than are named now. It was taken up as it is."
)
_AFRESH = "Run without --resume to start afresh."


@cache
def _software() -> str:
    """The versions, and a digest of the code that searches: a correction may leave the version as it is."""
    packages = [Path(package.__file__ or "").parent for package in (hydro_models, mcda.search)]
    code = hashlib.sha256()
    for path in sorted(path for package in packages for path in package.rglob("*.py")):
        code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    versions = [f"{name} {metadata.version(name)}" for name in ("hydro-mcda", "pymoo", "numpy")]
    return ", ".join([*versions, f"code {code.hexdigest()[:8]}"])


class _Saved(NamedTuple):
    state: SearchState
    inputs: dict[str, str]
    software: str
    seconds: float
    #: Whether one and the same model and software made all its generations.
    is_unbroken: bool


@dataclass
class Checkpoint:
    """Saves a search now and then, together with the model's count of its work."""

    path: Path
    inputs: dict[str, str]
    model: SearchModel
    #: Says why the last save failed, if it did. A locked file must not end a search.
    warnings: list[str] = field(default_factory=list)
    _is_unbroken: bool = True
    _unsaved: tuple[SearchState, float] | None = None
    #: The file that the first save replaced; empty if there was none.
    _replaced: bytes | None = None
    _due: float = field(default_factory=lambda: time.monotonic() + _LEAST_PAUSE_SECONDS)

    def note(self, state: SearchState) -> None:
        """Take note of a finished generation, and save it if a save is due."""
        self._unsaved = state, self.model.seconds
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        """Write the last generation noted. The file appears whole or not at all."""
        if self._unsaved is None:
            return
        start = time.monotonic()
        state, seconds = self._unsaved
        arrays: dict[str, Any] = {
            "format": CHECKPOINT_FORMAT,
            "inputs": json.dumps(self.inputs),
            "software": _software(),
            "evaluation_seconds": seconds,
            "unbroken": self._is_unbroken,
            **state.to_arrays(),
        }
        content = io.BytesIO()
        np.savez(content, **arrays)
        try:
            if self._replaced is None:
                self._replaced = self.path.read_bytes() if self.path.is_file() else b""
            write_whole(self.path, content.getvalue())
            self._unsaved, self.warnings = None, []
        except OSError as error:
            self.warnings = [
                f"{self.path} could not be saved ({error.strerror}). The results are whole, but --resume "
                "and stress will have to repeat some of the search."
            ]
        now = time.monotonic()
        self._due = now + max(_LEAST_PAUSE_SECONDS, _PAUSE_PER_SAVE * (now - start))

    def withdraw(self) -> None:
        """Put back the search that the earlier results in the folder came from."""
        if self._replaced:
            with suppress(OSError):
                write_whole(self.path, self._replaced)

    def load(
        self, problem: Problem, settings: Settings, seed: int, *, only_exact: bool = False
    ) -> tuple[SearchState | None, list[str]]:
        """The saved search with today's numbers, and warnings. It is refused if its inputs have changed.

        With `only_exact` there is no state unless it leads to just the result of a new search.
        """
        saved = self._read()
        state, before = saved.state, settings_of(saved.state)
        is_same_software = saved.software == _software()
        self._refuse_changes(saved, replace(settings, generations=before.generations) != before)
        has_same_starts = saved.inputs.get(STARTS, self.inputs[STARTS]) == self.inputs[STARTS]
        was_listed, is_listed = (is_exhaustive(problem, each) for each in (before, settings))
        is_on_the_way = was_listed == is_listed and (is_listed or state.generation <= settings.generations)
        if only_exact and not (is_same_software and saved.is_unbroken and has_same_starts and is_on_the_way):
            return None, [] if is_listed else self._given_up(state, settings, has_same_starts)
        if is_listed and not was_listed:
            return None, []
        if was_listed:
            # Its figures are exact, even if the study now asks for too few generations to list every design.
            self.model.estimates_within = None
        signature = search_signature(problem, before, seed)
        # No digest shows a change to the code of a user's own component.
        is_same = self._is_same(state.population, problem.evaluate(state.population.genes))
        if not (is_same and is_same_software and signature == state.signature):
            if only_exact:
                return None, []
            if was_listed:
                return None, ["The search was saved by other software, so every design was evaluated again."]
            state = self._carried_over(replace(state, signature=signature), problem, saved.software, is_same)
        else:
            self._is_unbroken = saved.is_unbroken
        self.inputs = self.inputs | {STARTS: saved.inputs.get(STARTS, self.inputs[STARTS])}
        self.model.evaluations, self.model.seconds = state.evaluations, saved.seconds
        return state, [] if has_same_starts else [_OTHER_STARTS]

    def _given_up(self, state: SearchState, settings: Settings, has_same_starts: bool) -> list[str]:
        """A warning if a new search replaces one that went further, by options that are now left out."""
        if state.generation > (asked := settings.generations):
            more = f"had run for {state.generation:,} generations, and this run asks for {asked:,}"
        elif not has_same_starts and self.inputs[STARTS] == digest(None):
            more = "began from starting designs, and this run names none"
        else:
            return []
        return [f"The saved search {more}, so a new search replaced it. With --resume such a search is kept."]

    def _refuse_changes(self, saved: _Saved, has_other_settings: bool) -> None:
        # The power system is known by computed figures, whose last digits can move with the software.
        ignored = {STARTS} if saved.software == _software() else {STARTS, POWER_SYSTEM}
        changed = [
            name
            for name, now in self.inputs.items()
            if name not in ignored and saved.inputs.get(name, now) != now
        ]
        if changed := changed + ["the search settings"] * has_other_settings:
            raise InputError(
                f"{self.path}: {listing(changed, most=10, quote=False)} changed since this search was saved, "
                f"so it cannot go on. Undo the change, or run without --resume to start afresh."
            )

    def _carried_over(
        self, state: SearchState, problem: Problem, software: str, is_same: bool
    ) -> SearchState:
        """The state as today's model sees it, with a warning that stays with it from now on."""
        kept = state.front.joined(state.newcomers)
        is_same = is_same and (len(kept) == 0 or self._is_same(kept, problem.evaluate(kept.genes)))
        said = (
            f"The search was saved by other software ({software}). Its designs were evaluated again and "
            "still give the same numbers, but the result may differ from that of an unbroken run."
            if is_same
            else "The model now gives other numbers for the designs of the saved search, so they were "
            "evaluated again, and all results have the new numbers. The old numbers steered that search: "
            "run with more --generations, or without --resume, to be sure of the best designs."
        )
        self._is_unbroken = False
        warnings = tuple(dict.fromkeys([*state.warnings, said]))
        return replace(state.evaluated_again(problem), warnings=warnings)

    def _read(self) -> _Saved:
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
                arrays = dict(saved)
            if int(arrays["format"]) <= CHECKPOINT_FORMAT:
                return _Saved(
                    SearchState.from_arrays(arrays),
                    dict(json.loads(str(arrays["inputs"]))),
                    str(arrays["software"]),
                    float(arrays["evaluation_seconds"]),
                    bool(arrays.get("unbroken", True)),
                )
        except (ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile):
            raise InputError(f"{self.path}: this checkpoint is damaged. {_AFRESH}") from None
        raise InputError(f"{self.path}: this checkpoint comes from a newer hydro-mcda. {_AFRESH}")

    def _is_same(self, saved: Designs, now: Designs) -> bool:
        """Whether the designs are judged as before. Their technical limits may be named otherwise."""
        before, after = (
            each.metrics[:, [each.metric_names.index(name) for name in self.model.metrics]]
            for each in (saved, now)
        )
        is_close = np.isclose(before, after, rtol=_SAME, atol=_SAME, equal_nan=True).all(axis=1)
        return not ((saved.feasible != now.feasible) | (saved.feasible & ~is_close)).any()
