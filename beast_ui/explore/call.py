"""What the visitor asked for, as one call of the library: it is run, printed and linked."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

import beast_core as bc
from beast_ui.dataset import Dataset
from beast_ui.explore import distributions
from beast_ui.explore.designs import INDEPENDENT_ROWS, KEYWORDS, Design
from beast_ui.explore.methods import METHODS, Method
from beast_ui.explore.questions import QUESTIONS, Names, QuestionForm
from beast_ui.jobs import Progress


@dataclass(frozen=True)
class Call:
    """All that a result depends on, besides the table. Each field is a link parameter."""

    question: str = "pair"
    x: Names = ()
    y: Names = ()
    adjust: Names = ()
    cluster: Names | None = None  # this and the time are empty while they are still to be chosen
    time: Names | None = None  # with a cluster it makes a panel, which has no season or lags
    season: int | None = None
    lags: int = 0
    distribution: str = "uniform"
    parameters: tuple[float, ...] = (0.0, 1.0)
    fitted: bool = False  # whether the parameters are estimated. Links without it state them
    test: str = "beast"
    depth: int = 3
    threshold: float | None = None  # None stands for the library's default
    n_subsamples: int = 128
    subsample_size: int | None = None
    subsampling: str = "auto"
    null: str = "auto"
    n_resamples: int = 999
    seed: int = 0
    retyped: Names = ()  # numbers to be taken as categories, and the reverse
    weights: Names | None = None
    place: Names | None = None
    centre: float = 0.0

    @property
    def asked(self) -> QuestionForm:
        return QUESTIONS[self.question]

    @property
    def method(self) -> Method:
        return METHODS[self.test]

    @property
    def variables(self) -> Names:
        return self.x + self.y

    @property
    def tested_names(self) -> Names:
        """The variables as a result names them."""
        if self.asked.is_change:
            return (" − ".join(self.y + self.x),)
        return self.variables

    @property
    def usual_test(self) -> str | None:
        """Of `other_tests`, the one that readers expect beside this question."""
        if len(self.tested_names) > 1:
            return None
        if self.question == "fit" and self.fitted and self.distribution == "norm":
            return "shapiro_wilk"
        return self.asked.usual_test

    @property
    def rows(self) -> dict[str, Names]:
        """The keywords that describe the rows, with their columns. A panel has two."""
        given = {keyword: getattr(self, keyword) for keyword in KEYWORDS}
        return {keyword: names for keyword, names in given.items() if names is not None}

    @property
    def row_kind(self) -> str:
        """The keyword chosen under “Rows are”, or "". That of a panel is "cluster"."""
        return next((keyword for keyword in self.rows if KEYWORDS[keyword].choice), "")

    @property
    def takes_weights(self) -> bool:
        return not self.row_kind or KEYWORDS[self.row_kind].takes_weights

    @property
    def row_columns(self) -> Names:
        return tuple(name for names in self.rows.values() for name in names)

    @property
    def row_fields(self) -> dict[str, Any]:
        """The fields that belong to the table rather than to the question."""
        return {name: getattr(self, name) for name in INDEPENDENT_ROWS}

    @property
    def columns(self) -> list[str]:
        """Every column that it reads."""
        return list(dict.fromkeys([*self.row_columns, *self.adjust, *self.variables]))

    @property
    def undecided_rows(self) -> str | None:
        """What the visitor still has to say under “Rows are”."""
        kind = self.row_kind
        if not kind or len(self.rows[kind]) >= KEYWORDS[kind].fewest:
            return None
        return f"Choose {KEYWORDS[kind].wanted}, under “Rows are”."

    def with_design(self, design: Design) -> "Call":
        return replace(self, **{**INDEPENDENT_ROWS, **design})

    def plan(self, dataset: Dataset, progress: Progress | None = None) -> bc.Plan[bc.Result]:
        frame = dataset.frame[self.columns].astype(self.types(dataset))
        groups = [group for group, _ in self._groups(frame)]
        keywords = {name: value for name, (value, _) in self._keywords(frame).items()}
        if "n_resamples" in self.method.options:
            keywords["progress"] = progress
        return bc.plan(getattr(bc, self.test), *groups, **keywords)

    def code(self, dataset: Dataset) -> str:
        """Python that leaves the same `result`. Users' text enters it only through repr."""
        keywords, loading = self._keywords(dataset.frame), dataset.code
        if types := self.types(dataset):
            loading += f"\nframe = frame.astype({types!r})"
        arguments = [code for _, code in self._groups(dataset.frame)]
        arguments += [f"{name}={code}" for name, (_, code) in keywords.items()]
        imports = "import beast_core as bc"
        if "cdf" in keywords:
            imports += "\nfrom scipy import stats"
        lines = "".join(f"    {argument},\n" for argument in arguments)
        return f"{imports}\n{loading}\nresult = bc.{self.test}(\n{lines})"

    def is_category(self, dataset: Dataset, name: str) -> bool:
        return (dataset.kinds[name] == "category") != (name in self.types(dataset))

    def other_types(self, dataset: Dataset) -> dict[str, str]:
        """For the chosen columns that can be taken either way, the type that they do not have."""
        others = {name: dataset.other_type(name) for name in (*self.variables, *self.adjust)}
        # Unlike a variable, a covariate may have many groups.
        numbers = (name for name in self.adjust if dataset.kinds[name] in ("number", "date"))
        others |= {name: "category" for name in numbers if name in dataset.grouping}
        return {name: other for name, other in others.items() if other}

    def types(self, dataset: Dataset) -> dict[str, str]:
        """The pandas type of each chosen column that the visitor has retyped."""
        return {
            name: other for name, other in self.other_types(dataset).items() if name in self.retyped
        }

    def _groups(self, frame: pd.DataFrame) -> list[tuple[Any, str]]:
        """As in `_keywords`."""
        if not self.asked.is_change:
            groups = self.asked.groups(self.x, self.y)
            return [(frame[list(names)], f"frame[{list(names)!r}]") for names in groups]
        (before, after), (name,) = self.variables, self.tested_names
        # As floats, since whole numbers without a sign cannot fall.
        change = (frame[after].astype(float) - frame[before].astype(float)).rename(name)
        code = f"frame[{after!r}].astype(float) - frame[{before!r}].astype(float)"
        return [(change, f"({code}).rename({name!r})")]

    def _keywords(self, frame: pd.DataFrame) -> dict[str, tuple[Any, str]]:
        """Each as a value and as code, side by side, so that the two cannot differ."""
        keywords: dict[str, tuple[Any, str]] = {}
        if self.asked.option == "distribution" and self.fitted:
            keywords["family"] = self.distribution, repr(self.distribution)
        elif self.asked.option == "distribution":
            keywords["cdf"] = distributions.frozen(self.distribution, self.parameters)
        elif self.asked.option == "centre":
            keywords["centre"] = self.centre, repr(self.centre)
        elif self.asked.is_change:
            keywords["centre"] = 0, "0"
        for keyword, names in {"adjust": self.adjust, **self.rows}.items():
            if names:
                keywords[keyword] = frame[list(names)], f"frame[{list(names)!r}]"
        for name, value in (("season", self.season), ("lags", self.lags)):
            if value:
                keywords[name] = value, repr(value)
        for name in self.method.options:
            if (value := getattr(self, name)) != getattr(Call, name) or name == "depth":
                keywords[name] = value, repr(value)
        return keywords | {"rng": (self.seed, repr(self.seed))}
