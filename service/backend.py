"""What stands behind both protocols."""

from dataclasses import dataclass

from cellwright.service.calls.dispatch import Calls
from cellwright.service.jobs.operations import Jobs
from cellwright.service.settings import Settings


@dataclass
class Backend:
    settings: Settings
    calls: Calls
    jobs: Jobs
    # What the health checks say.
    serving: bool = False
