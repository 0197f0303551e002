"""What a design did, as plain data, and the words that are written from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from beast_core._adjustment.least_squares import Term
from beast_core._design.families import Family
from beast_core._types import Floats
from beast_core.formatting import counted, listed, number, some

Part: TypeAlias = Literal["within", "between"]
DrawnBy: TypeAlias = Literal["permutation", "sign flips", "simulation", "refitting", "reflection"]

# How a kind of term is named: once, and several times.
_TERM_WORDS = {
    "trend": ("a trend in {}", "trends in {}"),
    "swings": ("slow swings over {}",) * 2,
    "season": ("a season of {} steps", "seasons of {} steps"),
    "cycle": ("a cycle of about {} steps", "cycles of about {} steps"),
    "gaps": ("the effect of uneven gaps in {}", "the effects of uneven gaps in {}"),
    "distances": ("the effect of a site's distance from its neighbours{}",) * 2,
    "line": ("a straight effect of {}", "straight effects of {}"),
    "curve": ("a smooth effect of {}", "smooth effects of {}"),
    "values": ("a mean for each value of {}", "a mean for each value of {}"),
    "index": ("curves in the combined effect of {}", "curves in the combined effects of {}"),
    "step": ("a step at {}", "steps at {}"),
    "product": ("the joint effect of {}", "the joint effects of {}"),
}
_MAIN_EFFECTS = ("line", "curve", "values")


@dataclass(frozen=True)
class Fitted:
    """A family's fit to one variable."""

    name: str
    family: Family
    parameters: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Description:
    drawn_by: DrawnBy = "permutation"
    covariates: tuple[str, ...] = ()  # or the one column of the strata
    strata: tuple[str, ...] = ()  # their labels
    terms: tuple[Term, ...] = ()  # of what was removed
    derived: tuple[str, ...] = ()  # the variables whose names need explaining
    subject: str = ""
    n_subjects: int = 0
    part: Part | None = None
    limits_large_subjects: bool = False
    weights: str = ""
    place: tuple[str, ...] = ()
    rounded: Mapping[str, float] = field(default_factory=dict)  # the steps that the null has too
    time: str = ""
    season: int | None = None  # as declared
    orders: tuple[int, ...] = ()  # per variable of a series, how many earlier values predict it
    step: int = 1  # the rows of a series that were averaged into one
    lag: int = 0
    lag_shares: Floats | None = None  # of the evidence, for each lag searched, from the lowest
    fits: tuple[Fitted, ...] = ()

    @property
    def max_lag(self) -> int:
        return 0 if self.lag_shares is None else len(self.lag_shares) // 2

    @property
    def has_simple_rows(self) -> bool:
        """Whether they were taken as independent, and as counting alike."""
        return not (self.subject or self.time or self.place or self.weights)

    @property
    def unit(self) -> str:
        """What a point of the plots is."""
        if self.part == "between":
            return "subject"
        return "row" if self.step == 1 else "period"

    @property
    def held(self) -> str:
        """All that was removed, as in "which age and sex alone would give"."""
        names = list(self.covariates)
        if self.orders:
            names = ["the time", "its own past", *names]
        elif self.place:
            names = ["its neighbours", *names]
        elif self.part == "within":
            names = [self.subject, *filter(None, [self.time]), *names]
        return some(list(dict.fromkeys(names)))

    @property
    def held_alone(self) -> str:
        """Ends "against 12% that …"."""
        is_plural = " and " in self.held or self.place
        return f"{self.held} alone {'predict' if is_plural else 'predicts'}"

    @property
    def scope(self) -> str:
        """Follows "independence" or "dependence between x and y"."""
        if self.part == "within":
            beyond = [*filter(None, [self.time]), *self.covariates]
            return f" within each {self.subject}" + (f" beyond {some(beyond)}" if beyond else "")
        if self.part == "between":
            return f" from one {self.subject} to another{self._beyond}"
        return self._beyond

    @property
    def whole_scope(self) -> str:
        """`scope` for a verdict on all parts, or on all lags."""
        clauses = [self._beyond]
        if self.subject and self.time:
            clauses.append(f"in a panel of {self.subject} by {self.time}")
        elif self.subject:
            clauses.append(f"with rows repeated within {self.subject}")
        if self.max_lag:
            clauses.append(f"at lags up to {self.max_lag}")
        if self.weights:
            clauses.append(f"weighted by {self.weights}")
        return ", ".join(clauses)

    @property
    def _beyond(self) -> str:
        if self.strata:
            return f" within groups of {self.covariates[0]}"
        names = list(self.covariates)
        if self.time and not self.subject:
            names = ["trend", "season", *names] if self.season else ["trend", *names]
        if self.place:
            names = ["place", *names]
        return f" beyond {some(names)}" if names else ""

    @property
    def draws_name(self) -> str:
        units = f"{self.n_subjects:,} subjects" if self.subject else "the rows"
        return {
            "permutation": f"permutations of {units}" if self.subject else "permutations",
            "sign flips": f"random sign flips of {units}",
            "simulation": "simulated samples",
            "refitting": "simulated and refitted samples",
            "reflection": "random reflections of the rows",
        }[self.drawn_by]

    def preparation(self, groups: tuple[tuple[str, ...], ...]) -> str:
        """What was removed from the variables or fitted to them, in sentences."""
        sentences = [self._shown(), self._removed(), self._searched(groups), *self._fitted()]
        if self.weights:
            sentences.append(f"Ranks, shares and medians are weighted by {self.weights}.")
        if self.limits_large_subjects:
            sentences.append("A subject with many rows has no more weight than the median one.")
        return " ".join(filter(None, sentences))

    def _shown(self) -> str:
        if self.part == "between":
            return f"Each point is one {self.subject}, with its mean or its most frequent value."
        if self.step > 1:
            return f"Each point is the mean of {self.step} steps, where the evidence was strongest."
        if not self.derived:
            return ""
        if self.place:
            return "A variable's local part is what the neighbouring sites do not predict."
        if self.orders:
            return "A series' new part is what the time and its own past do not predict."
        return (
            f"The copula shows {listed(self.derived)}: how much higher or lower than expected for "
            f"a row's {self.held}."
        )

    def _removed(self) -> str:
        removed = terms_in_words(self.terms)
        if self.part == "within":
            removed.insert(0, f"a mean for each {self.subject}")
        if self.orders:
            last = "value" if max(self.orders) == 1 else f"values, up to {max(self.orders)},"
            removed.append(f"what each series' last {last} and recent spread predict")
        if self.place:
            removed.append(f"what the nearest sites in {listed(self.place)} predict")
        if not removed:
            return ""
        return f"Removed first: {'; '.join(removed)}."

    def lag_words(self, groups: tuple[tuple[str, ...], ...]) -> str:
        """Follows "strongest"."""
        if not self.lag:
            return "at the same time"
        leader, follower = map(listed, groups if self.lag > 0 else groups[::-1])
        return f"with {follower} {counted(abs(self.lag), 'step')} after {leader}"

    def _searched(self, groups: tuple[tuple[str, ...], ...]) -> str:
        if not self.max_lag:
            return ""
        when = self.lag_words(groups)
        return f"The evidence is strongest {when}, and the p-value allows for that search."

    def _fitted(self) -> list[str]:
        sentences = [f"Fitted to {f.name}: {f.family.describe(f.parameters)}." for f in self.fits]
        if self.fits:
            sentences.append("The p-value allows for the fitting.")
        if steps := list(map(number, self.rounded.values())):
            sentences.append(
                f"Simulated samples were rounded too, to steps of about {listed(steps)}."
            )
        return sentences


def terms_in_words(terms: tuple[Term, ...]) -> list[str]:
    """A phrase for each kind of term. Of a covariate's own effects, the finest stands for all."""
    finest = {term.names: term for term in terms if term.kind in _MAIN_EFFECTS}
    phrases = []
    for kind, (once, several) in _TERM_WORDS.items():
        shown = finest.values() if kind in _MAIN_EFFECTS else terms
        things = list(dict.fromkeys(_subject_of(term) for term in shown if term.kind == kind))
        if things:
            phrases.append((once if len(things) == 1 else several).format(some(things)))
    return phrases


def _subject_of(term: Term) -> str:
    if term.kind == "step":
        return f"{term.names[0]} = {term.detail}"
    if term.kind == "product":
        return " with ".join(term.names)
    return term.detail or some(term.names)
