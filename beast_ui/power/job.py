"""The simulation behind the page: it advances a slice at a time, and can stop and continue.

Unlike `beast_ui.jobs` it has a result at every moment. The work is done in the visitor's own
script thread, so it ends when they leave.
"""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from weakref import WeakSet

import pandas as pd

from beast_core.simulation import Study
from beast_ui.power.settings import Settings
from beast_ui.state import stored

KEPT_STUDIES = 8


@dataclass
class _Session:
    studies: dict[Hashable, Study] = field(default_factory=dict)  # the most recent last
    # The study is cancelled, not its tests or runs, so that changing those does not restart it.
    cancelled: WeakSet[Study] = field(default_factory=WeakSet)


@dataclass(frozen=True)
class Job:
    study: Study
    tests: tuple[str, ...]
    runs: int
    target: float | None

    @property
    def share_done(self) -> float:
        made = self.study.runs_made(self.tests, self.runs, target=self.target)
        return sum(made) / (self.runs * len(made)) if made else 1.0

    @property
    def runs_done(self) -> int:
        """At every point, for every test. The sizes that are added for the target come later."""
        return min(self.study.runs_made(self.tests, self.runs), default=0)

    @property
    def cancelled(self) -> bool:
        return self.share_done < 1 and self.study in _session().cancelled

    @property
    def running(self) -> bool:
        return self.share_done < 1 and not self.cancelled

    def table(self) -> pd.DataFrame:
        return self.study.table(self.tests, self.runs, target=self.target)

    def advance(self, seconds: float, tick: Callable[[], object]) -> None:
        end = time.monotonic() + seconds
        for _ in self.study.steps(self.tests, self.runs, tick, target=self.target):
            if time.monotonic() >= end:
                return

    def cancel(self) -> None:
        _session().cancelled.add(self.study)

    def resume(self) -> None:
        _session().cancelled.discard(self.study)


def current_job(settings: Settings) -> Job:
    """Recent studies are kept, so that a look at other settings loses no runs."""
    studies = _session().studies
    key = (settings.scenario, settings.sizes, settings.noises, settings.level, settings.seed)
    studies[key] = studies.pop(key) if key in studies else settings.study()
    for old in list(studies)[:-KEPT_STUDIES]:
        del studies[old]
    return Job(studies[key], settings.tests, settings.runs, settings.goal)


def _session() -> _Session:
    return stored("power.session", _Session)
