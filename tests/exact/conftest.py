import pytest

from cellwright.exact.front import check, listing


@pytest.fixture(scope="module")
def solver_alone():
    """Tiny plants are listed as a matter of course, which would hide a solver's faults from a test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check, "INSTANT_SECONDS", -1)
        patch.setattr(listing, "IN_PLACE_SECONDS", -1)
        yield
