import os

from hypothesis import HealthCheck, settings

# The matrices are tiny, and idle BLAS threads spin on the cores that the other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
