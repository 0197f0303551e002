"""The simulation behind the page. It has a result at every moment, so it advances in slices."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import pandas as pd

from beast_core.simulation import Study
from beast_ui import jobs
from beast_ui.power.settings import Settings
from beast_ui.workspace import current

KEPT_STUDIES = 8


@dataclass(frozen=True)
class Job:
    study: Study
    key: Hashable  # without the tests and runs, so that a change of those does not undo Cancel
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
        return self.share_done < 1 and jobs.is_cancelled("power", self.key)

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
        jobs.cancel("power", self.key)

    def resume(self) -> None:
        jobs.resume("power", self.key)


def current_job(settings: Settings) -> Job:
    """Recent studies are kept, so that neither other settings nor a reload lose any runs."""
    studies = current.tab().desk.studies
    key = (settings.scenario, settings.sizes, settings.noises, settings.level, settings.seed)
    study = studies[key] = studies.pop(key) if key in studies else settings.study()
    for old in list(studies)[:-KEPT_STUDIES]:
        studies.pop(old, None)
    return Job(study, key, settings.tests, settings.runs, settings.goal)
