"""numba's decorators with the project's settings, typed so that kernels keep their signatures."""

import gc
import hashlib
import logging
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.core.event

Function = TypeVar("Function", bound=Callable[..., Any])

#: A loop whose turns run on all cores, inside a `kernel(parallel=True)`.
prange: Callable[..., Iterable[int]] = numba.prange

_OBJECTS_PER_COLLECTION = 100_000
_IMPORT = re.compile(r"from (hydro_models[\w.]*) import (\([^)]*\)|.*)|import (hydro_models[\w.]*)")


class _CompileLog(numba.core.event.Listener):  # type: ignore[misc]
    """Logs each compilation of a kernel, which takes long enough for an application to mention."""

    def on_start(self, event: Any) -> None:
        function = event.data["dispatcher"].py_func
        if function.__module__.startswith("hydro_models."):
            logging.getLogger(__name__).info("Compiling %s", function.__name__)

    def on_end(self, event: Any) -> None:
        pass


class _FewerCollections(numba.core.event.Listener):  # type: ignore[misc]
    """Collecting the compiler's garbage at Python's usual pace would add a tenth to its time."""

    def __init__(self) -> None:
        self._thresholds: list[tuple[int, ...]] = []

    def on_start(self, _: Any) -> None:
        self._thresholds.append(gc.get_threshold())
        gc.set_threshold(self._thresholds[0][0] and _OBJECTS_PER_COLLECTION)

    def on_end(self, _: Any) -> None:
        gc.set_threshold(*self._thresholds.pop())


numba.core.event.register("numba:compile", _CompileLog())
numba.core.event.register("numba:compile", _FewerCollections())


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile a function on first use and keep the machine code on disk, if there is a place for it.

    With `cache=False` it is kept only as a part of the kernels that call it.
    """
    keeps = options.pop("cache", True)

    def compiled(function: Function) -> Function:
        dispatcher = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
        # With NUMBA_DISABLE_JIT=1 it stays plain Python.
        if dispatcher is function or not keeps:
            return cast("Function", dispatcher)
        # numba raises this where neither the installation nor the user's cache folder can be written.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
        # numba checks only the function's own file, so it would go on running the old code of a step or a
        # constant that has changed in another. There is no public way to tell it more.
        with suppress(AttributeError):
            index = dispatcher._cache._cache_file
            index._source_stamp = _source_digest(function.__module__) or index._source_stamp
            if not options.get("_nrt", True):
                dispatcher._cache.load_overload = partial(_load_alone, dispatcher._cache)
        return cast("Function", dispatcher)

    return compiled


def _load_alone(kept: Any, signature: Any, context: Any) -> Any:
    """Machine code that allocates nothing runs without the compiler, which takes 0.4 s to get ready."""
    with kept._guard_against_spurious_io_errors():
        return kept._load_overload(signature, context)


@cache
def _source_digest(module: str) -> str:
    """A digest of a module of this package and of all that it imports from it. Empty without the source."""
    modules, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in modules:
            modules.add(name)
            waiting += _imports(name)
    source = "".join(_source(name) for name in sorted(modules))
    return hashlib.sha256(source.encode()).hexdigest() if _source(module) else ""


@cache
def _imports(module: str) -> list[str]:
    """What a module imports from this package. A name after `import` may be a module too."""
    found = []
    for origin, names, plain in _IMPORT.findall(_source(module)):
        found += [plain] if plain else [origin, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))]
    return found


@cache
def _source(module: str) -> str:
    path = Path(__file__).parents[1].joinpath(*module.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file.read_text("utf-8")
    return ""
