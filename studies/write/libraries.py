"""Loading the libraries of a report while compiled code keeps the cores busy."""

import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module

_LIBRARIES = (
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "highspy",
    "xlsxwriter",
    "docx",
)
#: At Python's usual 5 ms, the other threads would wait longer for their turn than they then work.
_TURN_SECONDS = 2e-4


@contextmanager
def loading_report_libraries() -> Iterator[None]:
    """Import them beside the block, which must not use them. A failure shows where the library is needed."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_TURN_SECONDS)
    try:
        # Two threads that each set the filters of warnings for a moment can leave the wrong ones in place.
        with warnings.catch_warnings(), ThreadPoolExecutor(1) as thread:
            for name in _LIBRARIES:
                thread.submit(import_module, name)
            yield
    finally:
        sys.setswitchinterval(usual)
