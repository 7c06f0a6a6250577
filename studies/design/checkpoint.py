"""The saved state of a search, from which an interrupted run goes on to the same result."""

import hashlib
import io
import json
import time
import zipfile
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcda.phrases import listing
from mcda.search import SearchState
from studies.design.brief import Brief
from studies.design.model import SearchModel
from studies.errors import InputError
from studies.output.files import write_whole

CHECKPOINT = "checkpoint.npz"
CHECKPOINT_FORMAT = 1
_LEAST_PAUSE_SECONDS = 1.0
#: The pause between two saves is at least this many times as long as a save takes.
_PAUSE_PER_SAVE = 30
_AFRESH = "Run without --resume to start afresh."


def fingerprints(brief: Brief, seed: int, system: object = None) -> dict[str, str]:
    """A digest of each input that steers the search, by its name in messages.

    They are of the contents as read, so saving a file again changes none. Weights, titles and notes are not
    among them: they only act once the search is over.
    """
    site, study = brief.site, brief.study
    flows = site.rivers.flows
    parts = {
        "the flow record": None if flows is None else (list(flows), _bytes(flows)),
        "the scheme": (site.components, site.points, site.operation),
        "the prices": (site.prices, site.economics, site.long_term_marginal_cost),
        "the criteria": brief.criteria,
        "the limits": brief.constraints,
        "the reference designs": brief.references.to_dict("list"),
        "the search settings": study.search.model_dump(exclude={"keep", "curve_points"}),
        "the power system": system,
        "the seed": seed,
        "the software's version": [metadata.version(name) for name in ("hydro-mcda", "pymoo", "numpy")],
    }
    return {name: hashlib.sha256(repr(part).encode()).hexdigest() for name, part in parts.items()}


def _bytes(flows: pd.DataFrame) -> bytes:
    return flows.to_numpy().tobytes() + flows.index.to_numpy(dtype="datetime64[D]").tobytes()


@dataclass
class Checkpoint:
    """Saves a search now and then, together with the model's count of its work."""

    path: Path
    inputs: dict[str, str]
    model: SearchModel
    _unsaved: tuple[SearchState, float] | None = None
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
            "evaluation_seconds": seconds,
            **state.to_arrays(),
        }
        content = io.BytesIO()
        np.savez(content, **arrays)
        write_whole(self.path, content.getvalue())
        now = time.monotonic()
        self._unsaved, self._due = None, now + max(_LEAST_PAUSE_SECONDS, _PAUSE_PER_SAVE * (now - start))

    def load(self) -> SearchState:
        """The saved search. It is refused if it is damaged, or was made from other inputs."""
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
                arrays = dict(saved)
            is_newer = int(arrays["format"]) > CHECKPOINT_FORMAT
            if not is_newer:
                inputs, seconds = dict(json.loads(str(arrays["inputs"]))), float(arrays["evaluation_seconds"])
                state = SearchState.from_arrays(arrays)
        except (ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile):
            raise InputError(f"{self.path}: this checkpoint is damaged. {_AFRESH}") from None
        if is_newer:
            raise InputError(f"{self.path}: this checkpoint comes from a newer hydro-mcda. {_AFRESH}")
        if changed := [name for name, digest in self.inputs.items() if inputs.get(name) != digest]:
            raise InputError(
                f"{self.path}: {listing(changed, most=10, quote=False)} changed since this search was saved, "
                f"so it cannot go on. Undo the change, or run without --resume to start afresh."
            )
        self.model.evaluations, self.model.seconds = state.evaluations, seconds
        return state
