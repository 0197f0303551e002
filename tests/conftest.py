"""Settings for the whole suite."""

import gc
import os

# The suite runs one process per core, where BLAS threads would only fight each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Streamlit collects garbage after each run of a page. The modules need no such visit."""
    gc.freeze()
