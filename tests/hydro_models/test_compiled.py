import os
import shutil
import subprocess
import sys
from pathlib import Path

import hydro_models
from hydro_models.compiled import kernel

LOOP = """
from hydro_models.compiled import kernel
from hydro_models.factor import FACTOR

@kernel()
def scaled(value):
    return FACTOR * value
"""


def package(folder, factor):
    source = Path(hydro_models.__file__).parent
    target = folder / "hydro_models"
    if not target.exists():
        target.mkdir()
        shutil.copy(source / "compiled.py", target)
        (target / "__init__.py").touch()
        (target / "loop.py").write_text(LOOP)
    (target / "factor.py").write_text(f"FACTOR = {factor}")
    return target


def answer(folder, **variables):
    """The kernel's result in a new process, whether it logged a compilation, and its hits in the cache."""
    code = "import logging, sys; logging.basicConfig(stream=sys.stdout, level=20, format='%(message).9s'); "
    code += "from hydro_models.loop import scaled; print(scaled(3), len(scaled.stats.cache_hits))"
    environment = {**{k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}, **variables}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_a_change_in_another_file_is_compiled_afresh(tmp_path):
    package(tmp_path, 2)
    assert [answer(tmp_path), answer(tmp_path)] == [["Compiling", "6", "0"], ["6", "1"]]
    package(tmp_path, 10)
    assert answer(tmp_path) == ["Compiling", "30", "0"]


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    blocked = package(tmp_path, 2) / "__pycache__"
    blocked.touch()
    assert answer(tmp_path, XDG_CACHE_HOME=str(blocked), HOME=str(blocked)) == ["Compiling", "6", "0"]


def test_a_change_in_a_file_that_the_kernel_does_not_import_keeps_the_cache(tmp_path):
    package(tmp_path, 2)
    answer(tmp_path)
    (package(tmp_path, 2) / "other.py").write_text("OTHER = 1")
    assert answer(tmp_path) == ["6", "1"]


def test_a_step_is_not_kept_apart_from_its_kernel():
    """Its own copy would outlive a change to the types that its caller gives it."""
    assert kernel(cache=False)(package).stats.cache_path is None
    assert kernel()(package).stats.cache_path is not None


def test_a_loop_that_allocates_nothing_is_loaded_without_the_compiler(tmp_path):
    loop = package(tmp_path, 2) / "loop.py"
    more = "import sys\nscaled(3)\nprint('numba.np.linalg' in sys.modules)"
    loop.write_text(LOOP.replace("kernel()", "kernel(_nrt=False)") + more)
    assert [answer(tmp_path), answer(tmp_path)] == [["Compiling", "True", "6", "0"], ["False", "6", "1"]]
