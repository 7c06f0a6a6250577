"""A quick start for the commands that should answer at once."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading_libraries() -> Iterator[None]:
    """Keep the garbage collector away from the imports made inside, both now and at exit.

    They leave no garbage, yet searching them for some takes a fifth of the time of a small ranking. For the
    sake of the libraries that are imported later, full collections become rare, and there is none at exit.
    """
    if "pandas" in sys.modules or not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        atexit.register(gc.freeze)
        gc.set_threshold(20_000, 10, 50)
        gc.enable()
