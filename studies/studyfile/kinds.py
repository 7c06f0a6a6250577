"""The kinds of study. Each is imported only when a study asks for it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

from studies.studyfile.schema import Study

if TYPE_CHECKING:
    from studies.context import Context
    from studies.output.outcome import Outcome

KINDS = ("design", "ranking", "regime", "system")


class Runner(Protocol):
    """What the `runner` module of each kind offers."""

    def check(self, study: Any, context: "Context") -> list[str]:
        """Read and validate every input, and say what was understood."""

    def run(self, study: Any, context: "Context") -> "Outcome":
        """Carry the study out."""


def schema_of(kind: str) -> type[Study]:
    """The model that validates study files of this kind."""
    return cast("type[Study]", getattr(import_module(f"studies.{kind}.schema"), f"{kind.title()}Study"))


def runner_of(kind: str) -> Runner:
    """The module that checks and runs studies of this kind."""
    return cast("Runner", import_module(f"studies.{kind}.runner"))
