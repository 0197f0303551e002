"""What the visitor has chosen on the Power page."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from beast_core.simulation import Study, tests_for
from beast_ui.state import stored

KEY = "power.settings"
AXES = {"noise": "Noise", "n": "Rows"}
LEVELS = (0.1, 0.05, 0.01)
RUN_CHOICES = (50, 100, 200, 500, 1_000, 2_000, 5_000)
STEP_CHOICES = (5, 11, 21)
SIZES = (16, 32, 64, 128, 256, 500, 1_000, 2_000, 4_000)
LARGEST_CHOICES = SIZES[3:]
TARGET_CHOICES = (0.5, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class Settings:
    scenario: str = "circle"
    against: str = "noise"
    n: int = 128
    largest_n: int = 1_000
    noise: float = 0.25
    level: float = 0.1
    # With those that the scenario has no use for, which the next one may have.
    chosen: frozenset[str] = frozenset(
        {"oracle", "beast", "adaptive", "chi_square", "spearman", "f_test", "distance_correlation"}
        | {"mann_whitney", "anderson_darling"}
    )
    runs: int = 200
    noise_steps: int = 5
    target: float = 0.8
    seed: int = 0
    figure: str = ""  # the paper's figure that is shown in place of the study

    @property
    def goal(self) -> float | None:
        """The power to find the rows for, if rows are being planned."""
        return self.target if self.against == "n" and self.scenario != "noise" else None

    def file_name(self, kind: str, *details: str) -> str:
        """For a download, which then says what it shows."""
        return "-".join([kind, self.scenario, *details, f"seed{self.seed}"])

    @property
    def curves_name(self) -> str:
        if self.against == "n":
            view = [
                "by-rows",
                f"to{self.largest_n}",
                f"noise{self.noise:g}",
                f"target{self.target:g}",
            ]
        else:
            view = ["by-noise", f"n{self.n}"]
        return self.file_name("power", *view, f"level{self.level:g}", f"runs{self.runs}")

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(n for n in SIZES if n <= self.largest_n) if self.against == "n" else (self.n,)

    @property
    def noises(self) -> tuple[float, ...]:
        steps = np.linspace(0, 1, self.noise_steps).round(2)
        return (self.noise,) if self.against == "n" else tuple(steps.tolist())

    def study(self) -> Study:
        return Study(
            self.scenario, n=self.sizes, noise=self.noises, level=self.level, rng=self.seed
        )

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(test for test in tests_for(self.scenario) if test in self.chosen)

    def with_ticked(self, ticked: Iterable[str]) -> frozenset[str]:
        """What `chosen` becomes when just these of the scenario's tests are ticked."""
        return self.chosen.difference(tests_for(self.scenario)).union(ticked)

    @property
    def tests(self) -> tuple[str, ...]:
        """Those that run at some point."""
        return tuple(
            test for test in self.ticked if self.sizes[0] <= tests_for(self.scenario)[test]
        )


def current_settings() -> Settings:
    return stored(KEY, Settings)
