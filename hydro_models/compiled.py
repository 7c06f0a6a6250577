"""numba's decorators with the project's settings, typed so that kernels keep their signatures."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

#: A loop whose turns run on all cores, inside a `kernel(parallel=True)`.
prange: Callable[..., Iterable[int]] = numba.prange


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile a function on first use and keep the machine code on disk."""
    settings = {"cache": True, "nogil": True, "error_model": "numpy", **options}
    return cast("Callable[[Function], Function]", numba.njit(**settings))
