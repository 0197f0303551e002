"""Screens with groups, covariates, categories, ties, clusters and series."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import figures
from benchmarks import screen_designs as simulation


@pytest.fixture
def genes():
    """Every gene follows the tissue. Beyond it, only g0 and g1 are related, by a U."""
    rng = np.random.default_rng(0)
    tissue, values = rng.integers(4, size=400), rng.normal(size=(400, 14))
    values[:, 1] = 0.5 * values[:, 1] + values[:, 0] ** 2
    values += rng.normal(0, 3, (4, 14))[tissue]
    return pd.DataFrame(values).add_prefix("g").assign(tissue=np.array(list("wxyz"))[tissue])


@pytest.fixture
def survey():
    """Six-point items. The first two depend on the arm, in level and in spread."""
    rng = np.random.default_rng(1)
    arm, values = rng.integers(3, size=600), rng.normal(size=(600, 8))
    values[:, 0] += 0.8 * (arm == 1)
    values[:, 1] *= 1 + 1.5 * (arm == 2)
    items = pd.DataFrame(np.digitize(values, [-1.2, -0.5, 0, 0.5, 1.2])).add_prefix("q")
    return items.assign(arm=np.array(["placebo", "low", "high"])[arm])


def found(result):
    return result.pairs.query("significant")[["x", "y"]].to_numpy().tolist()


@pytest.mark.parametrize("keyword", ["strata", "adjust"])
def test_groups_leave_the_one_true_pair(genes, keyword):
    result = bc.screen(genes, **{keyword: "tissue"}, fdr=0.01, rng=0)
    assert found(result) == [["g0", "g1"]]
    assert result.pairs["pattern"][0] == "U or inverted U"
    assert "1 of 91 pairs within groups of tissue" in result.verdict()


def test_a_confounder_is_named_only_where_there_is_one(genes):
    plain = bc.screen(genes, rng=0)
    assert plain.n_significant > 80
    assert plain.confounder.name == "tissue"
    assert bc.screen(genes, strata="tissue", rng=0).confounder is None
    rng = np.random.default_rng(0)
    twins = np.repeat(rng.normal(size=(300, 15)), 2, axis=1) + rng.normal(0, 0.5, (300, 30))
    unrelated = bc.screen(pd.DataFrame(twins).assign(site=rng.choice(list("abc"), 300)), rng=0)
    assert unrelated.n_significant >= 15
    assert unrelated.confounder is None


def test_a_covariate_s_curves_are_no_finding():
    rng = np.random.default_rng(0)
    age, values = rng.uniform(-2, 2, 500), rng.normal(size=(500, 8))
    values[:, 1] += np.abs(values[:, 0]) * 2
    frame = pd.DataFrame(values + 2 * np.sin(2 * age)[:, None]).assign(age=age)
    assert bc.screen(frame.drop(columns="age"), rng=0).n_significant == 28
    assert found(bc.screen(frame, adjust="age", fdr=0.01, rng=0)) == [[0, 1]]


def test_a_category_as_the_target_names_the_value_that_differs(survey):
    best = bc.screen(survey, target="arm", fdr=0.01, rng=0).pairs.query("significant")
    assert sorted(best[["x", "pattern", "values"]].to_numpy().tolist()) == [
        ["q0", "higher or lower", "low"],
        ["q1", "more or less spread out", "high"],
    ]
    assert best["spearman"].isna().all()


def test_two_categories_get_pearson_s_chi_square():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.choice(list("abc"), (900, 6))).add_prefix("c")
    for pair in bc.screen(frame, rng=0).pairs.itertuples():
        expected = stats.chi2_contingency(pd.crosstab(frame[pair.x], frame[pair.y])).pvalue
        assert pair.pvalue == pytest.approx(expected, rel=0.03)


def test_two_yes_no_columns_get_yates_s_chi_square():
    frame = pd.DataFrame(np.random.default_rng(0).random((500, 6)) < 0.4)
    for pair in bc.screen(frame, rng=0).pairs.itertuples():
        expected = stats.chi2_contingency(pd.crosstab(frame[pair.x], frame[pair.y])).pvalue
        assert pair.pvalue == pytest.approx(expected, rel=0.03)


def test_tied_rows_stay_together_whatever_the_seed_or_their_order(survey):
    first = bc.screen(survey, rng=0).pairs
    pd.testing.assert_frame_equal(bc.screen(survey, rng=1).pairs, first)
    again = bc.screen(survey.sort_values("q3"), rng=2).pairs
    np.testing.assert_allclose(again["pvalue"], first["pvalue"], rtol=0.02)


def test_missed_by_spearman_is_scipy_s_at_the_same_rate():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(2_000, 9))
    values[:, 1] += values[:, 0] ** 2
    values[:, 3] += 0.16 * values[:, 2]
    pairs = bc.screen(values, rng=0).pairs
    pvalues = stats.spearmanr(values).pvalue[pairs["x"].astype(int), pairs["y"].astype(int)]
    expected = stats.false_discovery_control(pvalues)
    np.testing.assert_allclose(pairs["spearman_qvalue"], expected, rtol=0.1)
    assert pairs["missed_by_spearman"].equals(pairs["significant"] & (expected > 0.05))
    assert pairs["missed_by_spearman"].sum() == 1


def test_row_numbers_are_left_out_until_asked_for(survey):
    frame = survey.assign(rownames=np.arange(600) + 1)
    result = bc.screen(frame, rng=0)
    assert result.identifiers == ["rownames"]
    assert result.notes[0] == "Skipped 1 column of row numbers or identifiers: “rownames”."
    assert bc.screen(frame, keep="rownames", rng=0).n_pairs == result.n_pairs + 9


@pytest.mark.parametrize("name", simulation.BY_PRODUCTS)
def test_level_by_products(name):
    pvalues = simulation.null_pvalues(simulation.BY_PRODUCTS[name], 400, 200, depth=2, seed=5)
    assert (pvalues <= 0.05).mean() <= 0.06
    assert (pvalues <= 0.001).mean() <= 0.0019


def test_a_sharp_step_in_every_column_is_no_finding():
    pvalues = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        z = rng.normal(size=300)
        frame = pd.DataFrame(10 * (z[:, None] > 0.3) + rng.normal(size=(300, 40))).assign(z=z)
        pvalues += list(bc.screen(frame, adjust="z", rng=0).pairs["pvalue"])
    assert 0.02 <= np.mean(np.array(pvalues) <= 0.05) <= 0.06


@pytest.mark.parametrize("alike", [1, 0.5])
def test_answers_that_are_logistic_in_the_covariates_are_no_finding(alike):
    rng = np.random.default_rng(0)
    z, slopes = rng.normal(size=(1_000, 5)), alike + (1 - alike) * rng.normal(size=(5, 20))
    frame = pd.DataFrame(1.3 * z @ slopes + rng.logistic(size=(1_000, 20)) > 0)
    covariates = pd.DataFrame(z).add_prefix("z")
    result = bc.screen(frame.join(covariates), adjust=list(covariates), rng=0)
    assert (result.n_pairs, result.n_significant) == (190, 0)
    assert 0 < (result.pairs["pvalue"] <= 0.05).mean() <= 0.075


def test_a_panel_s_common_years_are_no_finding():
    rng = np.random.default_rng(0)
    firm, year = np.divmod(np.arange(600), 10)
    values = rng.normal(size=(600, 5)) + rng.normal(0, 2, (10, 1))[year]
    values[:, 1] += values[:, 0]
    frame = pd.DataFrame(values).assign(firm=firm, year=year)
    assert bc.screen(frame.drop(columns="year"), cluster="firm", rng=0).n_significant == 10
    result = bc.screen(frame, cluster="firm", time="year", rng=0)
    assert found(result) == [[0, 1]]
    assert "in a panel of firm by year" in result.verdict()


@pytest.mark.parametrize("name", ["Clusters", "Series"])
def test_dependent_rows_give_no_false_findings_and_keep_the_true_one(name):
    case, rows = simulation.BY_PAIRS[name], simulation.Rows(np.random.default_rng(0), 300)
    values = case.disturb(rows, rows.rng.normal(size=(300, 5)))
    values[:, 1] += 2 * values[:, 0]
    result = bc.screen(rows.table(values, case.keywords), **case.keywords, rng=0)
    assert found(result) == [[0, 1]]
    assert len(figures.pair_copula(result, 0).data[0].x) == 300


@pytest.mark.parametrize("keywords", [{"strata": "tissue"}, {"adjust": ["tissue", "g13"]}])
def test_any_executor_gives_the_same_table(genes, keywords):
    with ThreadPoolExecutor(1) as executor:
        alone = bc.screen(genes, **keywords, executor=executor, rng=0)
    pd.testing.assert_frame_equal(alone.pairs, bc.screen(genes, **keywords, rng=0).pairs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strata": "liver"}, "“liver” is none"),
        ({"strata": "g0"}, "has a single row"),
        ({"cluster": "tissue", "time": "g0", "season": 4}, "no valid test with both"),
        ({"season": 12}, "season is for a series"),
        ({"strata": "tissue", "target": "tissue"}, "cannot be the target too"),
        ({"adjust": pd.Series([1, 2])}, "names of the table's columns"),
        ({"frame": np.eye(120), "time": 0}, "up to 5,000 pairs"),
    ],
)
def test_a_design_that_cannot_be_served_is_refused(genes, options, message):
    with pytest.raises(bc.InputError, match=message):
        bc.screen(**{"frame": genes} | options)


def in_shade(figure):
    """By the even-odd rule, over the path's rectangles."""
    x, y = (np.concatenate([getattr(trace, side) for trace in figure.data]) for side in "xy")
    inside = np.zeros(len(x), dtype=bool)
    for box in figure.layout.shapes[0].path.split("Z")[:-1]:
        a, b = np.array([corner.split(",") for corner in box[1:].split("L")], dtype=float).T
        inside ^= (a.min() < x) & (x < a.max()) & (b.min() < y) & (y < b.max())
    return inside


def test_a_thumbnail_shades_exactly_the_rows_of_its_tied_pair(survey):
    result = bc.screen(survey, target="arm", rng=0)
    row = result.pairs["x"].tolist().index("q0")
    assert result.pairs["interaction"][row].startswith("10-")
    upper = survey["q0"].rank(pct=True) > 0.5
    np.testing.assert_array_equal(
        in_shade(figures.pair_copula(result, row)), upper != (survey["arm"] == "low")
    )


def test_a_thumbnail_s_colours_follow_the_rows_through_their_groups(genes):
    result = bc.screen(genes, strata="tissue", rng=0)
    high = genes.groupby("tissue")["g0"].rank(pct=True) > 0.7
    traces = figures.pair_copula(result, 0, colour=high).data
    low, top = sorted((trace.x for trace in traces if len(trace.x)), key=len, reverse=True)
    assert (len(top), len(low)) == (high.sum(), (~high).sum())
    assert low.max() < 0.71
    assert top.min() > 0.69


def test_the_overview_colours_where_a_significant_pair_s_rows_gather(genes):
    result = bc.screen(genes, strata="tissue", fdr=0.01, rng=0)
    glyphs, targets = figures.overview(result).data
    cell = np.asarray(glyphs.z)[:4, :4] > 0
    np.testing.assert_array_equal(cell, [[1, 0, 0, 1]] * 2 + [[0, 1, 1, 0]] * 2)  # a U
    assert np.count_nonzero(np.nan_to_num(glyphs.z)) == 8
    assert (targets.x[0], targets.y[0], targets.customdata[0], len(targets.x)) == (0, 0, 0, 91)


def test_long_names_keep_what_tells_them_apart(survey):
    question = "How satisfied are you with the {} at your current place of work?"
    names = [question.format(word) for word in ("pay", "hours", "food")]
    labels = figures.overview(bc.screen(survey.iloc[:, :3].set_axis(names, axis=1))).layout
    assert "pay" in labels.xaxis.ticktext[0]
    assert "hours" in labels.xaxis.ticktext[1]
