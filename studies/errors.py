"""The error for bad files and options, and help in wording it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file or option that cannot be used. The message names the place, the cause and the cure."""


def suggestion(given: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists them all if none is near."""
    names = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(given.casefold(), names, n=1)
    if nearest:
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Choose from: {', '.join(names.values())}."
