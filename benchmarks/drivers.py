"""How often `drivers` finds the true columns and pairs, and how often any false one.

python -m benchmarks.drivers [--runs 200] [--rows 500] [NAME ...]
python -m benchmarks.drivers --peer --runs 1 product    # recovery and time beside InterpretML
"""

import argparse
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy import signal, special, stats

import beast_core as bc
from beast_ui import load_example
from benchmarks.timing import Figure, in_fresh_process, side_by_side

Floats = npt.NDArray[np.float64]
Rng = np.random.Generator
_WIDTH = 20


@dataclass(frozen=True)
class Case:
    frame: pd.DataFrame  # whose outcome is "y"
    columns: tuple[Hashable, ...] = ()  # that must be found
    pairs: tuple[tuple[Hashable, Hashable], ...] = ()
    design: dict[str, Any] = field(default_factory=dict)
    faint: tuple[Hashable, ...] = ()  # columns that are true, but need not be found


def _chained(z: Floats) -> Floats:
    """Each column correlates by 0.5 with the one before."""
    for j in range(1, z.shape[1]):
        z[:, j] = 0.5 * z[:, j - 1] + np.sqrt(0.75) * z[:, j]
    return z


def _plain(
    outcome: Callable[[Floats, Floats, Rng], Any],
    columns: tuple[int, ...] = (),
    pairs: tuple[tuple[int, int], ...] = (),
) -> Callable[[Rng, int], Case]:
    def make(rng: Rng, n: int) -> Case:
        z = _chained(rng.normal(size=(n, _WIDTH)))
        return Case(pd.DataFrame(z).assign(y=outcome(z.T, rng.normal(size=n), rng)), columns, pairs)

    return make


def _additive(z: Floats) -> Floats:
    return np.asarray(0.5 * z[0] + 0.4 * z[4] ** 2 + 0.6 * np.sin(2 * z[8]))


def _category(z: Floats, noise: Floats, rng: Rng) -> Any:
    utilities = np.array([1.5 * z[0], 1.5 * z[4], z[0] - z[4], 0 * noise])
    return np.array(list("abcd"))[(utilities + rng.gumbel(size=utilities.shape)).argmax(axis=0)]


def _gaps(rng: Rng, n: int) -> Case:
    case = CASES["strong additive"](rng, n)
    for name in (0, 3, 5, 8, 11):
        case.frame.loc[rng.random(n) < 0.15, name] = np.nan
    return case


def _tied(rng: Rng, n: int) -> Case:
    """Yes or no, five answers and six groups, with an outcome of five answers."""
    z = _chained(rng.normal(size=(n, _WIDTH)))
    frame = pd.DataFrame(np.clip(z, -2, 2).round())
    frame[[1, 4, 7, 10]] = z[:, [1, 4, 7, 10]] > 1
    frame[8], frame[9] = (pd.qcut(z[:, j], 6, labels=list("dbfaec")).astype(str) for j in (8, 9))
    latent = 0.6 * frame[0] + 1.5 * frame[4] + 1.2 * (frame[8] == "f") + rng.normal(size=n)
    return Case(frame.assign(y=latent.clip(-2, 2).round()), (0, 4, 8))


def _subjects(size: int, rng: Rng, n: int) -> Case:
    """Each has its own slope in column 10, which therefore changes the spread."""
    subject = np.arange(n) // size
    levels = rng.normal(size=(subject.max() + 1, _WIDTH + 2))[subject]
    z = _chained(0.7 * (levels[:, :_WIDTH] + rng.normal(size=(n, _WIDTH))))
    z[:, 15:] = levels[:, 15:_WIDTH]
    y = z[:, 0] + levels[:, -1] + 0.5 * levels[:, -2] * z[:, 10] + rng.normal(size=n)
    frame = pd.DataFrame(z).assign(y=y, subject=subject)
    return Case(frame, (0,), design={"cluster": "subject"}, faint=(10,))


def _panel(rng: Rng, n: int) -> Case:
    frame, year = _subjects(5, rng, n).frame, np.arange(n) % 5
    for name in (2, 3, "y"):
        frame[name] += 0.5 * year
    return Case(
        frame.assign(year=year), (0,), design={"cluster": "subject", "time": "year"}, faint=(10,)
    )


def _weights(rng: Rng, n: int) -> Case:
    """Where y and column 10 agree, rows are drawn four times as often."""
    z = _chained(rng.normal(size=(4 * n, _WIDTH)))
    y = _additive(z.T) + rng.normal(size=4 * n)
    chance = np.where((y - 0.4) * z[:, 10] > 0, 0.4, 0.1)
    frame = pd.DataFrame(z).assign(y=y, weight=1 / chance)[rng.random(4 * n) < chance]
    return Case(frame, (0, 4, 8), design={"weights": "weight"})


def _adjusted(rng: Rng, n: int) -> Case:
    return Case(CASES["additive"](rng, n).frame, (0, 8), design={"adjust": [4]})


def _series(memory: float, season: float, rng: Rng, n: int) -> Case:
    z = signal.lfilter([1], [1, -memory], rng.normal(size=(_WIDTH + 1, n))).T
    z += season * np.sin(np.arange(n) * np.pi / 6)[:, None] * rng.uniform(1, 2, _WIDTH + 1)
    frame = pd.DataFrame(_chained(z[:, :-1])).assign(y=0.7 * z[:, 0] + z[:, -1], step=range(n))
    return Case(frame, (0,), design={"time": "step"})


def _places(rng: Rng, n: int) -> Case:
    sites = rng.random((n, 2))
    waves = sites @ rng.normal(0, 8, (_WIDTH + 1, 2, 50)) + rng.uniform(0, 7, (_WIDTH + 1, 1, 50))
    z = np.cos(waves).sum(axis=2).T / 5 + 0.4 * rng.normal(size=(n, _WIDTH + 1))
    frame = pd.DataFrame(_chained(z[:, :-1])).assign(y=0.7 * z[:, 0] + z[:, -1])
    frame[["east", "north"]] = sites
    return Case(frame, (0,), design={"place": ["east", "north"]})


_example = cache(load_example)


def _real(name: str, columns: tuple[str, str], is_yes_or_no: bool, rng: Rng, n: int) -> Case:
    """A bundled table's own rows and columns, with a line in one rank and a hump in another."""
    frame = _example(name)
    first, second = (special.ndtri(stats.rankdata(frame[c]) / (len(frame) + 1)) for c in columns)
    y = 0.6 * first + np.cos(1.5 * second) + rng.normal(size=len(frame))
    return Case(frame.assign(y=y > 1 if is_yes_or_no else y), columns)


CASES: dict[str, Callable[[Rng, int], Case]] = {
    "noise": _plain(lambda z, e, rng: e),
    "additive": _plain(lambda z, e, rng: _additive(z) + e, (0, 4, 8)),
    "strong additive": _plain(
        lambda z, e, rng: 2 * z[0] + z[4] ** 2 + 2 * np.sin(2 * z[8]) + 0.5 * e, (0, 4, 8)
    ),
    "multiplicative": _plain(lambda z, e, rng: np.exp(0.5 * (z[0] + z[4] + e)), (0, 4)),
    "logistic": _plain(
        lambda z, e, rng: rng.logistic(size=len(e)) < 1.5 * (z[0] + z[4] - 1), (0, 4)
    ),
    "counts": _plain(lambda z, e, rng: rng.poisson(np.exp(0.6 * (z[0] + z[4]))), (0, 4)),
    "spread": _plain(lambda z, e, rng: 0.5 * z[0] + np.exp(0.5 * z[4]) * e, (0, 4)),
    "product": _plain(lambda z, e, rng: 0.5 * z[0] + 0.35 * z[4] * z[12] + e, (0,), ((4, 12),)),
    "exclusive or": _plain(lambda z, e, rng: 0.45 * np.sign(z[4] * z[12]) + e, (), ((4, 12),)),
    "a + b + ab": _plain(lambda z, e, rng: z[4] + z[12] + z[4] * z[12] + e, (4, 12), ((4, 12),)),
    "a category": _plain(_category, (0, 4)),
    "ties": _tied,
    "gaps": _gaps,
    "a covariate": _adjusted,
    "subjects of 5 rows": partial(_subjects, 5),
    "subjects of 15 rows": partial(_subjects, 15),
    "a panel": _panel,
    "weights": _weights,
    "series": partial(_series, 0.8, 0),
    "walks": partial(_series, 1, 0),
    "seasons": partial(_series, 0.5, 2),
    "places": _places,
    "election": partial(_real, "election", ("age", "income bracket (1–24)"), False),
    "election, yes or no": partial(_real, "election", ("age", "income bracket (1–24)"), True),
    "breast cancer": partial(_real, "breast_cancer", ("texture error", "mean symmetry"), False),
}


def judged(
    case: Case, columns: Iterable[Hashable], pairs: Iterable[Iterable[Hashable]]
) -> list[float]:
    """The share of true columns found, whether any is false, and the same for the pairs."""
    found, found_pairs = set(columns), set(map(frozenset, pairs))
    true_pairs = set(map(frozenset, case.pairs))
    return [
        len(found & set(case.columns)) / len(case.columns) if case.columns else np.nan,
        bool(found.difference(case.columns, case.faint, *true_pairs)),
        len(found_pairs & true_pairs) / len(true_pairs) if true_pairs else np.nan,
        bool(found_pairs - true_pairs),
    ]


def outcome_of(name: str, n: int, run: int) -> list[float]:
    case = CASES[name](np.random.default_rng([run, n]), n)
    found = bc.drivers(case.frame, "y", rng=run, **case.design)
    return judged(case, found.selected, found.pairs[["first", "second"]].to_numpy())


def rates(name: str, n: int, runs: int) -> Floats:
    return np.asarray(np.mean([outcome_of(name, n, run) for run in range(runs)], axis=0))


def beside_interpret(names: list[str], runs: int) -> None:
    """Its boosting machine selects nothing, so it is told how many columns and pairs are true."""
    from interpret.glassbox import ExplainableBoostingRegressor

    for name in names:
        rows = []
        for run in range(runs):
            case = CASES[name](np.random.default_rng([run, 500]), 500)
            start = time.perf_counter()
            ours = outcome_of(name, 500, run)
            middle = time.perf_counter()
            machine = ExplainableBoostingRegressor(random_state=run)
            machine.fit(case.frame.drop(columns="y").to_numpy(), case.frame["y"])
            seconds = middle - start, time.perf_counter() - middle
            terms = [machine.term_features_[k] for k in np.argsort(-machine.term_importances())]
            columns = [term[0] for term in terms if len(term) == 1][: len(case.columns)]
            pairs = [term for term in terms if len(term) == 2][: len(case.pairs)]
            rows.append([*ours[::2], *judged(case, columns, pairs)[::2], *seconds])
        words = "columns {:.2f}, pairs {:.2f}; InterpretML {:.2f}, {:.2f}; {:.2f} s and {:.1f} s"
        print(f"{name:14}", words.format(*np.mean(rows, axis=0)), flush=True)


def _wide(rows: int, columns: int) -> None:
    """With 15 drivers and a pair."""
    rng = np.random.default_rng(0)
    z = _chained(rng.normal(size=(rows, columns)))
    y = np.sin(z[:, :60:4]).sum(axis=1) + z[:, 1] * z[:, 30] + rng.normal(size=rows)
    found = bc.drivers(pd.DataFrame(z, copy=False).assign(y=y), "y", rng=0)
    assert len(found.selected) >= 15


def figures() -> Iterator[Figure]:
    (seconds,) = side_by_side(partial(_wide, 3_000, 75), rounds=3)
    yield Figure("`drivers`, 3,000 × 75", f"{seconds:.1f} s", "4 s", seconds <= 4)
    seconds, memory = in_fresh_process(partial(_wide, 100_000, 200))
    yield Figure(
        "`drivers`, 100,000 × 200", f"{seconds:.0f} s, {memory:.2f} GB", "2 GB", memory < 2
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(CASES))
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--rows", type=int, default=500)
    parser.add_argument("--peer", action="store_true")
    options = parser.parse_args()
    if options.peer:
        beside_interpret(options.names, options.runs)
        return
    print(f"{'':22} found  false column  pair found  false pair")
    with ProcessPoolExecutor() as pool:
        measure = partial(rates, n=options.rows, runs=options.runs)
        for name, found in zip(options.names, pool.map(measure, options.names), strict=True):
            print(f"{name:22}", "{:.3f}  {:12.3f}  {:10.3f}  {:10.3f}".format(*found), flush=True)


if __name__ == "__main__":
    main()
