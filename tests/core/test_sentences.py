"""Every form of sentence is true of the data, under every null."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import figures, report
from tests.reader_of_sentences import Reader

COLUMNS = {
    "continuous": lambda v: v,
    "crowded": lambda v: 104.9 + v / 50,
    "large": lambda v: 1e6 * v,
    "rounded": lambda v: v.round(1),
    "scale": lambda v: np.digitize(v, [-1.5, -0.5, 0.3, 1, 1.8]),
    "three": lambda v: np.digitize(v, [-0.3, 1]),
    "zeros": lambda v: np.maximum(v - 0.5, 0),
    "yes or no": lambda v: np.where(v > 0.6, "yes", "no"),
}
TESTS = {
    "random": lambda *g, **o: bc.beast(*g, subsampling="random", n_resamples=1, **o),
    "smoothed": lambda *g, **o: bc.beast(*g, subsampling="smoothed", n_resamples=1, **o),
    "adaptive": lambda *g, **o: bc.adaptive_beast(*g, n_resamples=1, **o),
    "max_bet": bc.max_bet,
}
PLAIN = ["monotone trend", "U or inverted U", "sideways U", "ring or cross", "wave"]
STRATA = {
    "none": lambda rng, n: None,
    "large": lambda rng, n: rng.choice(3, n, p=[0.6, 0.3, 0.1]),
    "small": lambda rng, n: np.arange(n) // 5,
}


@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize("test", TESTS)
def test_sentences_on_dependence(test, strata):
    rng, forms = np.random.default_rng([len(test), len(strata)]), Counter()
    for run, kind in enumerate([*COLUMNS] * 3):
        n, sizes = rng.choice([61, 100, 143]), [(1, 1), (1, 1), (2, 1), (1, 2), (1, 1, 1)][run % 5]
        labels = STRATA[strata](rng, n)
        common = rng.normal(size=n) + (0 if labels is None else labels % 3 - 1)
        kinds = rng.permutation([kind, *rng.choice(list(COLUMNS), sum(sizes) - 1)])
        columns = (COLUMNS[k](rng.choice([-0.6, 0.6]) * common + rng.normal(size=n)) for k in kinds)
        table = pd.DataFrame(dict(zip("abc", columns, strict=False)))
        groups = [
            table[names] for names in np.split(table.columns.to_numpy(), np.cumsum(sizes)[:-1])
        ]
        result = TESTS[test](*groups, strata=labels, rng=0)
        used = bc.explain(result).signs.index
        reader = Reader(table.loc[used], None if labels is None else labels[used])
        tested = result.interactions.index
        # Most of the others are too intricate for words.
        plain = tested[result.interactions["pattern"].isin(PLAIN)]
        for label in [*tested[:4], *rng.choice(tested, 4), *plain[:8]]:
            forms[reader.check(bc.explain(result, label))] += 1
    assert forms["shares"] > 80


@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize("test", ["smoothed", "adaptive", "max_bet"])
def test_sentences_on_categories(test, strata):
    rng, forms = np.random.default_rng([len(test), len(strata)]), Counter()
    kinds = COLUMNS | {"words": lambda v: np.array(list("pqrs"))[np.digitize(v, [-0.8, 0, 0.8])]}
    for run, kind in enumerate([*kinds] * 4):
        labels, group = STRATA[strata](rng, 200), rng.integers([2, 5, 3][run % 3], size=200)
        values = rng.normal(0.8 * (group == 0), np.where(group == 1, 2.5, 1))
        table = pd.DataFrame({"g": np.array(list("vwxyz"))[group], "b": kinds[kind](values)})
        groups = [table["g"], table["b"]][:: 1 if run % 2 else -1]
        if run % 4 == 3:
            table["c"] = values + rng.normal(size=200)
            groups = [table[["g", "b"]], table["c"]]
        result = TESTS[test](*groups, strata=labels, rng=0)
        used = bc.explain(result).signs.index
        reader = Reader(table.loc[used], None if labels is None else labels[used])
        for label in result.interactions.index[:8]:
            forms[reader.check(bc.explain(result, label))] += 1
    assert min(forms["shares"] / 80, forms["spread"] / 3) > 1


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("spread", [0.2, 1, 2])
def test_sentences_on_fit(spread, width):
    draws = 0.3 + spread * np.random.default_rng(width).normal(size=(75, width))
    table = pd.DataFrame(draws.round(2), columns=list("ab")[:width])
    result, reader = bc.max_bet(table, cdf=stats.norm.cdf), Reader(table, cdf=stats.norm.cdf)
    labels = result.interactions.index
    forms = Counter(reader.check(bc.explain(result, label)) for label in labels)
    assert forms["misfit"] >= 4  # of one variable's seven, three are too intricate


def test_a_minority_is_no_tendency_within_strata():
    x, y = np.repeat([[1, 1, 0, 0], [1, 0, 1, 0]], [20, 80, 10, 290], axis=1)
    for test in TESTS.values():
        result = test(x, y, strata=np.arange(400) % 2, rng=0)
        assert set(result.interactions["pattern"]) == {"monotone trend"}
        texts = [bc.explain(result, label).text for label in result.interactions.index]
        assert not any("percentiles" in text or "tends" in text for text in texts)
    assert bc.explain(bc.beast(x, y, strata=np.arange(400) % 2, rng=0)).text.endswith(
        "y is 1 in 20% of the 100 rows where x is 1, against 8% that strata alone predicts."
    )


def test_a_level_out_of_reach_is_said_to_be():
    result = bc.beast(range(64), range(64), n_resamples=99, rng=0)
    for sentence in (result.verdict(0.001), bc.explain(result).significance(0.001)):
        assert sentence.startswith("The level 0.001 cannot be reached with 99 permutations")
    assert "at least 999 resamples" in result.seed_caution(0.001)
    assert result.verdict(0.01).startswith("There is evidence")


def test_a_pattern_that_only_misses_a_strict_level_is_not_called_chance():
    x, noise = np.random.default_rng(3).normal(size=(2, 100))
    result = bc.max_bet(x, 0.6 * x + noise)
    assert 1e-9 < result.pvalue < 0.05
    assert "not significant at the level 1e-09" in bc.explain(result).significance(1e-9)


@pytest.mark.parametrize("level", [5, 1, 0, -0.05, "0.05", None])
def test_a_level_is_a_probability(level):
    for result in (bc.max_bet(range(16), range(16)), bc.beast(range(16), range(16), rng=0)):
        for use in (result.verdict, result.seed_caution, bc.explain(result).significance):
            with pytest.raises(bc.InputError, match="level"):
                use(level)
        with pytest.raises(bc.InputError, match="level"):
            report.monte_carlo_sentence(result, level)
        for figure in (figures.interaction_map, figures.combined):
            with pytest.raises(bc.InputError, match="level"):
                figure(result, level=level)
