"""The command line."""

import os

# Idle threads of compiled libraries would spin, and take a core from the work. They read these as they load.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
