"""A result's tables, for files and for reading."""

import numpy as np
import pandas as pd

from beast_core._curve.bins import bin_names
from beast_core._curve.of_result import pair_of
from beast_core._explanation.explanation import Explanation
from beast_core._explanation.shape import estimates_as_text, shown_pair, units_of
from beast_core._explanation.titles import titles
from beast_core._inference.result import Result
from beast_core._other_tests.catalogue import OTHER_TESTS
from beast_core._sample.ranks import Labels, Probabilities
from beast_core.formatting import capitalised, counted, format_pvalue, number

_TABLE_ROWS, _MAX_REGIONS = 20, 64
HEADINGS = {
    "interaction": "Λ",
    "values": "Value",
    "pattern": "Pattern",
    "S": "S",
    "expected": "Expected",
    "Z": "Z",
    "effect": "Effect",
    "adjusted_pvalue": "Corrected p",
    "term": "Term in B",
    "votes": "Votes",
}


def interactions_table(result: Result, count: int) -> pd.DataFrame:
    """The head of `result.interactions`, without the columns that say nothing here.

    Each pattern is named by the way that its rows lean.
    """
    table = result.interactions.head(count).reset_index().dropna(axis="columns", how="all")
    symmetry = result._symmetry
    table["pattern"] = [
        t for t, _ in titles(symmetry, symmetry.distinct[symmetry.by_strength[:count]])
    ]
    if not table["expected"].round(9).any():
        table = table.drop(columns="expected")
    return table[[name for name in HEADINGS if name in table]]


def values_table(explanation: Explanation) -> pd.DataFrame | None:
    """`explanation.values` as text. Its index is each value's interaction."""
    if (values := explanation.values) is None:
        return None
    result = explanation._result
    columns = {
        "Value": values["value"],
        "Rows": values["rows"].map("{:,}".format),
        **({"Median": values["median"].map(_cell)} if "median" in values else {}),
        "Share": values["share"].map("{:.0%}".format),
        "Imbalance": [
            f"{round(100 * x):+} points".replace("-", "−").replace("+0", "0")
            for x in values["imbalance"]
        ],
        "Z": values["Z"].map(lambda z: number(round(z, 2))),
        "Corrected p": [
            "–" if np.isnan(p) else result.format_pvalue(p, "") for p in values["adjusted_pvalue"]
        ],
    }
    return pd.DataFrame(columns).set_axis(pd.Index(values["interaction"]))


def curve_tables(result: Result, level: float = 0.05) -> dict[str, pd.DataFrame]:
    """By title, the `response_curve` of a result or of each of its parts, as text.

    The band holds with or without evidence. There is no table where no one pair is at issue.
    """
    title = "The curve in numbers"
    parts: dict[str, Result] = {f"{title}, {k} subjects": part for k, part in result.parts.items()}
    return {
        name: _curve_table(part, variables)
        for name, part in (parts or {title: result}).items()
        if (variables := shown_pair(part, level))
    }


def _curve_table(result: Result, variables: tuple[int, int]) -> pd.DataFrame:
    pair = pair_of(result, variables)
    curve = pair.curve

    has_band = np.isfinite(curve.high - curve.low)
    ends = (np.where(has_band, end, curve.estimate) for end in (curve.low, curve.high))
    heights = np.concatenate([curve.estimate, *ends])
    if pair.holds is None:
        texts = estimates_as_text(pair, heights)
    else:
        texts = [f"{share:.1%}" for share in heights]
    estimates, lows, highs = np.reshape(texts, (3, -1)).tolist()
    bands = [
        f"{low} to {high}" if is_known else "too few"
        for low, high, is_known in zip(lows, highs, has_band, strict=True)
    ]
    weighted = "" if pair.relation.weights is None else "weighted "
    columns = {
        f"Where {pair.x_title} is": bin_names(pair.x, curve.bins),
        capitalised(units_of(result)): [f"{count:,}" for count in np.bincount(curve.bins)],
        capitalised(weighted + pair.y_title): estimates,
        "95% band, for all at once": bands,
    }
    return pd.DataFrame(columns)


def strata_table(explanation: Explanation, tests: pd.DataFrame) -> pd.DataFrame:
    """The table of `within_strata` as text, with the explained interaction's effect in each."""
    result = explanation._result
    # Holm's method multiplies the smallest possible p-value too, which stays a bound.
    bounds = [result.format_pvalue(p, "").startswith("≤") for p in tests["pvalue"].fillna(1)]
    columns = {
        "Group": tests.index,
        "Rows": tests["rows"].map("{:,}".format),
        f"Effect of {explanation.interaction}": [
            number(round(effect, 2)) for effect in explanation.stratum_effects
        ],
        "Its own test, corrected p": [
            "–" if np.isnan(p) else ("≤ " if bound and p < 1 else "") + format_pvalue(p, "")
            for p, bound in zip(tests["adjusted_pvalue"], bounds, strict=True)
        ],
        "Its own strongest pattern": tests["pattern"].fillna("too few rows or values to test"),
    }
    if "spearman" in tests:
        columns["Spearman's ρ"] = [
            "–" if np.isnan(r) else number(round(r, 2)) for r in tests["spearman"]
        ]
    return pd.DataFrame(columns)


def _cell(value: object) -> str:
    return number(value) if isinstance(value, float) else str(value).removesuffix(" 00:00:00")


def rows_table(explanation: Explanation, frame: pd.DataFrame) -> pd.DataFrame:
    """Each row used: its columns of `frame`, which has the input's rows, then ranks and signs."""
    symmetry = explanation._symmetry
    design, sample = symmetry.design, symmetry.design.sample
    columns = [pd.Series(sample.rows + 1, name="row")]
    columns += [column.iloc[sample.rows].reset_index(drop=True) for _, column in frame.items()]
    levels = design.expand(symmetry.grid.depth).levels
    for j, (name, ranks) in enumerate(zip(sample.names, design.ranks, strict=True)):
        if name != design.given.names[j] and sample.variables[j].kind == "number":
            columns.append(pd.Series(sample.variables[j].values, name=name))
        if isinstance(ranks, Labels):
            columns.append(pd.Series(ranks.codes + 1, name=f"value number of {name}"))
        elif isinstance(ranks, Probabilities):
            columns.append(pd.Series(ranks.uniform, name=f"probability of {name}"))
        else:
            columns.append(pd.Series(ranks.rank + 1, name=f"rank of {name}"))
        if j not in symmetry.grid.categories:
            bits = np.array(symmetry.grid.bases[j].labels, dtype=object)
            columns.append(pd.Series(bits[levels[j]], name=f"bits of {name}"))
        if mask := explanation.interaction.masks[j]:
            columns.append(pd.Series(symmetry.variable_signs(j, mask), name=f"sign of {name}"))
    table = pd.concat(columns, axis="columns").iloc[sample.as_given].reset_index(drop=True)
    return pd.concat([table, explanation.signs.reset_index(drop=True)], axis="columns")


def comparison_table(result: Result, others: pd.DataFrame) -> pd.DataFrame:
    """The table of `other_tests` as text."""
    sizes = [part.n for part in result._each_part]
    rows = [
        (
            row["title"],
            format_pvalue(row["pvalue"], "", n_resamples=row["n_resamples"] or None),
            number(row["statistic"]),
            OTHER_TESTS[name].sees,
            f"all {row['n']:,}" if row["n"] in sizes else f"a random {row['n']:,}",
            counted(row["n_resamples"], "resample") if row["n_resamples"] else "formula",
        )
        for name, row in zip(others.index, others.to_dict("records"), strict=True)
    ]
    columns = ["Test", "p-value", "Statistic", "Sees best", "Rows", "p from"]
    return pd.DataFrame(rows, others.index, columns)


def detail_tables(
    explanation: Explanation, others: pd.DataFrame | None, strata: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """The tables of a single result's report, by title.

    `others` is a result of `other_tests`, and `strata` one of `within_strata`.
    """
    result, found = explanation._result, {}
    if strata is not None:
        found["Each group on its own"] = strata_table(explanation, strata)
    values, shares = explanation.values, values_table(explanation)
    if values is not None and shares is not None:
        found[f"Each value's share of rows where {values['outcome'][0]}"] = shares

    strongest = interactions_table(result, _TABLE_ROWS)
    pvalues = strongest["adjusted_pvalue"].map(lambda p: result.format_pvalue(p, ""))
    title = f"The {len(strongest)} strongest of {len(result.interactions):,} interactions"
    found[title] = strongest.assign(adjusted_pvalue=pvalues).rename(columns=HEADINGS)

    if len(explanation.regions) <= _MAX_REGIONS:
        found[f"Regions of {explanation.interaction}"] = explanation.regions.astype(object)
    if others is not None:
        comparison = comparison_table(result, others)
        found["Other tests on the same rows"] = comparison.drop(columns="Sees best")
    return found
