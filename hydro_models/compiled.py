"""numba's decorators with the project's settings, typed so that kernels keep their signatures."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

#: A loop whose turns run on all cores, inside a `kernel(parallel=True)`.
prange: Callable[..., Iterable[int]] = numba.prange


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile a function on first use and keep the machine code on disk, if there is a place for it."""

    def compiled(function: Function) -> Function:
        dispatcher = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
        # numba raises this where neither the installation nor the user's cache folder can be written.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
        # numba checks only the function's own file, so it would go on running the old code of a step or a
        # constant that has changed in another. There is no public way to tell it more.
        with suppress(AttributeError):
            index = dispatcher._cache._cache_file
            index._source_stamp = (index._source_stamp, _source_stamps())
        return cast("Function", dispatcher)

    return compiled


@cache
def _source_stamps() -> tuple[tuple[int, int], ...]:
    """The size and time of every source file of this package."""
    files = (path.stat() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return tuple((file.st_size, file.st_mtime_ns) for file in files)
