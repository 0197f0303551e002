"""A screen's pairs as the table that its result holds."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from beast_core._expansion.interaction import Interaction
from beast_core._expansion.pattern_names import leaning_name, pattern_name
from beast_core._screening.columns import Columns
from beast_core._screening.pairs import CATEGORY, Best, Pairs
from beast_core._screening.pvalues import qvalue_table, to_pvalues
from beast_core._types import Bools, Ints


def pair_table(
    pairs: Pairs, best: Best, columns: Columns, depth: int, target: int | None
) -> pd.DataFrame:
    """Text is categorical, so that a million rows hold each name once."""
    # Pairs keep the table's order, and a target reads best as the response.
    first, second = pairs.columns
    turned = first > second if target is None else first == target
    sides, masks, changes = (
        np.where(turned, by_side[::-1], by_side) if turned.any() else by_side
        for by_side in (pairs.columns, pairs.masks, pairs.changes)
    )
    tested, scores = pairs.key > 0, pairs.scores

    def part(mask: int) -> str:
        return f"v{mask - CATEGORY}" if mask > CATEGORY else f"{mask:0{depth}b}"

    def pattern(*cuts: int) -> str:
        return pattern_name([count for count in cuts if count], cuts.count(0))

    rho = np.where(tested, pairs.rho, np.nan)
    table = {
        "x": pd.Categorical.from_codes(sides[0], columns.names),
        "y": pd.Categorical.from_codes(sides[1], columns.names),
        "n": pairs.n.astype(np.int64),
        "pvalue": to_pvalues(scores),
        "qvalue": qvalue_table(best.histogram)[scores],
        "interaction": _texts(masks, tested, depth, lambda a, b: f"{part(a)}-{part(b)}"),
        "pattern": _texts(changes, tested, depth, pattern),
        "Z": np.where(tested, pairs.z, np.nan),
        "spearman": rho,
        "significant": tested,  # this flag and the last follow the rate: see `with_flags`
        "spearman_qvalue": qvalue_table(best.rho_histogram)[pairs.rho_scores] + 0 * rho,
        "missed_by_spearman": tested,
    }
    if columns.categories:
        table["values"] = _values(sides, masks, tested, columns)
    return pd.DataFrame(table, copy=False)


def _texts(
    sides: Ints, tested: Bools, depth: int, text: Callable[[int, int], str]
) -> pd.Categorical:
    """Those of ranked columns are always categories, so that the tables of two screens agree."""
    joined, usual = sides[0].astype(np.int32) << 8 | sides[1], np.arange(1, 2**depth)
    occurring = np.flatnonzero(np.bincount(joined[tested], minlength=1))
    occurring = np.union1d(occurring, usual[:, None] << 8 | usual)
    codes, texts = pd.factorize(
        pd.Index([text(*divmod(k, 256)) for k in occurring.tolist()], dtype="str")
    )
    lookup = np.full(2**16, -1, dtype=np.int16)
    lookup[occurring] = codes
    return pd.Categorical.from_codes(np.where(tested, lookup[joined], -1), texts)


def _values(sides: Ints, masks: Ints, tested: Bools, columns: Columns) -> pd.Categorical:
    """The values that each interaction sets against the rest of their categories."""
    names = np.array(
        ["", *(value for labels in columns.categories.values() for value in labels)], object
    )
    starts = np.cumsum(columns.widths) - columns.widths
    x, y = np.where((masks > CATEGORY) & tested, starts[sides] + masks - CATEGORY, 0)
    codes, both = pd.factorize(x * len(names) + y)
    texts = [" × ".join(filter(None, names[list(divmod(k, len(names)))])) or None for k in both]
    return pd.Categorical(texts).take(codes)


def with_flags(pairs: pd.DataFrame, fdr: float) -> pd.DataFrame:
    significant = pairs["qvalue"] <= fdr
    return pairs.assign(
        significant=significant,
        missed_by_spearman=significant & (pairs["spearman_qvalue"] > fdr),
    )


def titles(pairs: pd.DataFrame) -> list[str]:
    """Which way each pattern leans, in the words of a single test's patterns."""
    parts = pairs[["interaction", "pattern"]].join(pairs[["Z", "spearman"]].apply(np.sign))
    # A million pairs have only a few different ones.
    codes = parts.groupby(list(parts), dropna=False, sort=False).ngroup().to_numpy()
    firsts = parts.iloc[np.unique(codes, return_index=True)[1]].itertuples(index=False)
    names = ["" if pd.isna(label) else _title(label, *rest) for label, *rest in firsts]
    return list(np.array(names, dtype=object)[codes])


def _title(label: str, kind: str, z: float, rho: float) -> str:
    interaction = Interaction.from_label(label)
    if interaction.name != kind:  # ties have merged some of its cuts
        return leaning_name([1, 1], 2, rho) if kind == pattern_name([1, 1], 0) and rho else kind
    return interaction.title(z)
