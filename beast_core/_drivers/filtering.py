"""A search in a series or among places, on what each row's past does not predict."""

from dataclasses import replace

import numpy as np

from beast_core._adjustment.by_time import EarlierTimes
from beast_core._adjustment.least_squares import standardised
from beast_core._adjustment.past import History, own_past
from beast_core._adjustment.responses import Responses
from beast_core._drivers.model import AdditiveModel
from beast_core._drivers.outcome import Outcome
from beast_core._drivers.search import DriverSearch, Terms
from beast_core._sample.variable import Variable
from beast_core._types import Floats

_ROWS_PER_LAG, _MOST_LAGS, _KRIGING_RULES = 25, 14, 5
_REFILTERINGS = 2  # since the errors change once the drivers are known


def filtered_search(
    search: DriverSearch, outcome: Variable, held: Floats, history: History
) -> DriverSearch:
    """Cochrane and Orcutt's method: the filter that whitens the errors is put on every term."""
    n, scores = len(held), search.outcome.scores
    # Ranks would stretch the steps of a slow series unevenly, so it keeps its best scale.
    series = Responses.of([outcome])
    best = own_past(series, search.start.adjustment, history).scale
    scores = next((standardised(v) for k, _, v in series.on_scales() if k == best), scores)
    count = int(np.clip(n // _ROWS_PER_LAG, 2, _MOST_LAGS))
    count = count if isinstance(history, EarlierTimes) else _KRIGING_RULES
    errors = search.start.adjustment.residual(scores)[:, 0]
    with_mean = np.column_stack([np.ones(n), held])
    for done in range(_REFILTERINGS + 1):
        slopes = np.linalg.lstsq(history.predictors(errors, count), errors, rcond=1e-8)[0]

        def new_part(values: Floats, slopes: Floats = slopes) -> Floats:
            new = values.copy(order="K")
            for column in new.T:
                search.tick()
                column -= history.predictors(column, count) @ slopes
            return new

        filtered = replace(
            search,
            terms=Terms(new_part(search.terms.values), search.terms.starts),
            outcome=Outcome(new_part(scores)),
            start=AdditiveModel.holding(np.hstack([new_part(with_mean), held]), None),
        )
        chosen = [] if done == _REFILTERINGS else filtered.forward().columns
        if not chosen:
            break
        terms = np.hstack([with_mean, *(search.terms[j] for j in chosen)])
        fit = np.linalg.lstsq(new_part(terms), filtered.outcome.scores[:, 0], rcond=1e-5)[0]
        errors = scores[:, 0] - terms @ fit
    return filtered
