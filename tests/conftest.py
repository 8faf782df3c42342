from hypothesis import settings
from hypothesis.internal.conjecture import providers

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
# It would also draw the numbers in whichever modules are imported, so that any edit, and even the
# order of the tests, would change the examples.
providers._get_local_constants = providers.Constants
