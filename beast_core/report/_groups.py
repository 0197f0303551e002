"""Some columns against a category, in their own units."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import Adjustment
from beast_core._curve.holding import Relation
from beast_core._curve.of_result import Pair
from beast_core._explanation.shape import estimates_as_text
from beast_core._sample.naming import label_of
from beast_core._sample.variable import make_variable


def by_group(
    frame: pd.DataFrame, group: Hashable, items: Sequence[Hashable], weights: Hashable | None = None
) -> pd.DataFrame:
    """For reading: a row for each item, with its median or share in each value of `group`."""
    group, weights = label_of(frame.columns, group), label_of(frame.columns, weights)
    lines = {}
    for item in (label_of(frame.columns, name) for name in items):
        used = frame[list(dict.fromkeys([group, item, *([] if weights is None else [weights])]))]
        used = used.dropna() if weights is None else used[used[weights] > 0].dropna()
        x, y = (make_variable(str(name), used[name]) for name in (group, item))
        masses = None if weights is None else used[weights].to_numpy(float)
        relation = Relation(Adjustment.of_mean(len(used)).with_weights(masses), masses)
        value = int(np.bincount(y.values).argmax()) if y.kind == "category" else None
        pair = Pair.of(x, y, relation, value)
        names = map(x.show, x.values[pair.curve.middle_rows])
        texts = estimates_as_text(pair, pair.curve.estimate)
        lines[pair.y_title] = dict(zip(names, texts, strict=True))
    return pd.DataFrame.from_dict(lines, orient="index").fillna("")
