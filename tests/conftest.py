import gc
import os

from hypothesis import settings
from hypothesis.internal.conjecture import providers

# BLAS reads these as NumPy loads. Its idle threads spin, on the core that the other tests need.
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
# It would also draw the numbers in whichever modules are imported, so that any edit, and even the
# order of the tests, would change the examples.
providers._get_local_constants = providers.Constants


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "exhaustive: a long sweep or drill, which `bash .ci/test` leaves out by default"
    )


def pytest_collection_finish():
    # Otherwise every full collection of garbage walks through all that was imported.
    gc.freeze()
