import pytest
from hypothesis import HealthCheck, settings

from cellwright.engine.warmup import warm_up

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """No test's time limit should be spent on compiling."""
    warm_up()
