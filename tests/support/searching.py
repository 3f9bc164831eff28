import time

from cellwright.ga.options import SearchOptions
from cellwright.ga.search import Clock, search
from cellwright.model.execution import Deadline

from support.inline import InlineExecutor


def searched(plant, executor=None, deadline=None, observer=None, prepare=lambda design: None, arrived=None, **options):
    clock = Clock(time.monotonic() if arrived is None else arrived, deadline or Deadline(), prepare)
    return search(plant, SearchOptions(**options), executor or InlineExecutor(), clock, observer)
