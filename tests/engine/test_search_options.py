import pytest

from cellwright.engine.mapping.options import OptionReader
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.search_pb2 import ALGORITHM_PAPER, SearchOptions


@pytest.mark.parametrize(
    ("options", "path", "words"),
    [
        ({"algorithm": ALGORITHM_PAPER}, "search.algorithm", "cannot send work"),
        ({"islands": 0}, "search.islands", "1 and"),
    ],
)
def test_options_that_the_search_cannot_follow_are_refused(options, path, words):
    reader = OptionReader(Problem(allow_transfers=True))
    reader.search(SearchOptions(**options))
    (fault,) = reader.faults
    assert fault.path == path
    assert words in fault.message
