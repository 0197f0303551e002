"""Settings for the whole suite."""

import os

# The suite runs one process per core, where BLAS threads would only fight each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
