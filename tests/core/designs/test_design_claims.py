"""What is said about a design is true of the data."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import figures, report
from benchmarks.design_cases import NULLS, ar
from tests.reader_of_sentences import Reader


@pytest.mark.parametrize("lag", [-4, 0, 3])
@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
def test_the_lag_and_the_rows_that_it_pairs(test, lag):
    rng, t = np.random.default_rng(0), np.arange(400)
    x = ar(rng, 400, 0.4)
    y = np.roll(x, lag) ** 2 + rng.normal(size=400)
    result = test(x, y, time=t, lags=5, rng=0)
    assert (result.lag, result.n, result.pvalue <= 0.05) == (lag, 400 - abs(lag), True)
    words = {-4: "with x 4 steps after y", 0: "at the same time", 3: "with y 3 steps after x"}
    assert words[lag] in result.preparation
    rows = report.rows_table(bc.explain(result), pd.DataFrame({"t": t}))
    shown = rows.filter(regex="^(detrended|new part of) x").iloc[:, 0]
    assert stats.spearmanr(shown, x[rows["t"] - lag]).statistic > 0.9
    bars = figures.lag_evidence(result).data[0]
    assert bars.x[np.argmax(bars.y)] == lag and sum(bars.y) == pytest.approx(1)
    assert words[lag] in report.design_sentence(result)


def test_a_far_lag_seldom_wins_by_chance():
    rng, t = np.random.default_rng(0), np.arange(100)
    tests = (bc.max_bet(*rng.normal(size=(2, 100)), time=t, lags=6, rng=0) for _ in range(100))
    # With equal odds for all 13, the six farthest would win 46 times.
    assert sum(abs(result.lag) > 3 for result in tests) < 20


def test_what_was_removed_is_said():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.normal(size=(600, 3)), columns=["age", "income", "noise"])
    effect = table["age"] * table["income"]
    x, y = (effect + rng.normal(size=600) for _ in range(2))
    assert bc.max_bet(x.rename("x"), y.rename("y"), adjust=table).preparation.endswith(
        "Removed first: smooth effects of age, income and noise; curves in the combined effect of "
        "age, income and noise; the joint effect of age with income."
    )
    x, y = 10 * (table["age"].to_numpy() > 0.3) + rng.normal(size=(2, 600))
    first_above = table["age"][table["age"] > 0.3].min()
    assert f" at age = {first_above:.4g}" in bc.max_bet(x, y, adjust=table["age"]).preparation


def test_a_category_gets_no_slopes_that_the_data_do_not_ask_for():
    rng = np.random.default_rng(0)
    state, year = np.divmod(np.arange(48 * 7), 7)
    with_slopes = 0
    for _ in range(20):
        covariates = {"state": state.astype(str), "income": year + rng.normal(size=336)}
        x, noise = rng.normal(size=(2, 48))[:, state] + rng.normal(size=(2, 336))
        result = bc.beast(x, 0.4 * x + noise, adjust=covariates, n_resamples=99, rng=0)
        assert result.pvalue <= 0.05
        with_slopes += "joint effect of state with income" in result.preparation
    assert with_slopes <= 3


@pytest.mark.parametrize("dated", [False, True])
def test_a_season_that_was_not_declared_is_removed_and_named(dated):
    rng, t = np.random.default_rng(2), np.arange(240)
    time = pd.date_range("2000-01-01", periods=240, freq="MS") if dated else t
    for period in (12, 17.5):
        x, y = 1.5 * np.sin(2 * np.pi * t / period) + rng.normal(size=(2, 240))
        result = bc.max_bet(x, y, time=time)
        named = re.findall(r"(?:season of|cycle of about) ([\d.]+) steps", result.preparation)
        assert pytest.approx(period, rel=0.02) in list(map(float, named))
        assert result.warnings == ()
    steady = (bc.max_bet(ar(rng, 240, 0.7), ar(rng, 240, 0.7), time=time) for _ in range(60))
    assert sum(bool(re.search("season|cycle", each.preparation)) for each in steady) <= 10


def test_a_shared_step_is_removed_and_named():
    rng, t = np.random.default_rng(16), np.arange(400)
    x, y = 3 * (t >= 160) + rng.normal(size=(2, 400))
    at = re.search(r"steps? at time = (\d+)", bc.max_bet(x, y, time=t).preparation)
    assert abs(int(at[1]) - 160) <= 2


def test_a_shared_hump_in_a_long_series_is_not_taken_for_steps():
    rng = np.random.default_rng(0)
    for _ in range(5):
        groups, options = NULLS["Series: a shared hump"](rng, 3_000)
        removed = bc.max_bet(*groups, **options).preparation
        assert "slow swings over time" in removed
        assert " at time = " not in removed


def test_a_law_in_force_is_refused_with_the_time_of_its_change():
    t = np.arange(1969, 2069)
    deaths = np.random.default_rng(0).normal(size=100) - (t >= 2030)
    with pytest.raises(bc.InputError, match="“law” changes only at time = 2030"):
        bc.beast(pd.Series(t >= 2030, name="law"), deaths, time=t)
    subject, year = np.divmod(np.arange(100), 10)
    with pytest.raises(bc.InputError, match="“law” is the same for all subjects at each time"):
        bc.beast(pd.Series(year > 4, name="law"), deaths, time=year, cluster=subject)


def test_a_slow_dependence_is_found_at_a_coarser_step():
    rng, t = np.random.default_rng(0), np.arange(1_200)
    x, y = ar(rng, 1_200, 0.97) / 2 + rng.normal(0, 3, (2, 1_200))
    result = bc.adaptive_beast(x, y, time=t, rng=0)
    assert (result.pvalue <= 0.01, result.n) == (True, 100)
    assert "Each point is the mean of 12 steps" in result.preparation
    assert " of 100 periods " in bc.explain(result).text


def test_no_reversal_is_claimed_where_nothing_happens_within_subjects():
    rng, firm, claims = np.random.default_rng(0), np.arange(300) // 6, []
    for _ in range(100):
        x, y = 3 * rng.normal(size=50)[firm] + rng.normal(size=(2, 300))
        claims.append(bool(report.design_sentence(bc.max_bet(x, y, cluster=firm, rng=0))))
    assert np.mean(claims) <= 0.05


def test_the_curve_in_numbers_has_each_group_s_weighted_share():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"region": rng.choice(list("abc"), 900), "w": rng.uniform(1, 5, 900)})
    frame["yes"] = rng.random(900) < frame["region"].map({"a": 0.2, "b": 0.4, "c": 0.6})
    result = bc.beast(frame["region"], frame["yes"], weights=frame["w"], rng=0)
    rows = report.curve_tables(result)["The curve in numbers"].to_numpy()
    assert sorted(rows[:, 0]) == list("abc")
    for region, count, share, band in rows:
        part = frame[frame["region"] == region]
        wanted = 100 * np.average(part["yes"], weights=part["w"])
        low, high = map(float, band.replace("%", "").split(" to "))
        assert (int(count), share) == (len(part), f"{wanted:.1f}%") and low < wanted < high
    (without_evidence,) = report.curve_tables(bc.beast(frame["w"], frame["yes"], rng=0)).values()
    assert without_evidence["Rows"].astype(int).sum() == 900


@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
def test_both_parts_are_given_where_the_sign_reverses_within_subjects(test):
    rng, firm = np.random.default_rng(0), pd.Series(np.arange(600) // 10, name="firm")
    size, (change, noise) = 3 * rng.normal(size=60)[firm], rng.normal(size=(2, 600))
    frame = pd.DataFrame({"x": size + change, "y": size - change + noise})
    result = test(frame["x"], frame["y"], cluster=firm, rng=0)
    means = frame.groupby(firm).mean()
    within, between = (frame - means.loc[firm].to_numpy()).corr("spearman"), means.corr("spearman")
    sentence = report.parts_sentence(result).replace("−", "-")
    said = [float(rho) for rho in re.findall(r"rank correlation (-?\d\.?\d*)", sentence)]
    assert said == pytest.approx([within.iloc[0, 1], between.iloc[0, 1]], abs=0.02)
    reversal = report.design_sentence(result).replace("−", "-")
    assert f"{said[0]:g} within subjects, and {said[1]:g} between" in reversal
    assert not report.design_sentence(test(frame["x"], size + change + noise, cluster=firm, rng=0))
    assert [part.n for part in result.parts.values()] == [600, 60]
    assert result.pvalue == 2 * min(part.pvalue for part in result.parts.values()) <= 0.002
    assert "between x and y within each firm (" in result.parts["within"].verdict()
    assert " of 60 subjects " in bc.explain(result.parts["between"]).text
    low, high = result.pvalue_range
    assert low <= result.pvalue <= high


def test_a_subject_s_point_has_its_rows_mean_colour():
    rng, firm = np.random.default_rng(0), np.arange(120) // 4
    x, y, colour = rng.normal(size=(3, 120))
    between = bc.max_bet(x, y, cluster=firm).parts["between"]
    figure = figures.copula(between, colour=colour, labels=[f"firm {k}" for k in firm])
    (points,) = (trace for trace in figure.data if trace.text)
    shown = [int(re.search(r"firm (\d+)", text)[1]) for text in points.text]
    ranks = pd.Series(colour).groupby(firm).mean().rank(pct=True)
    assert list(points.marker.color) == pytest.approx(ranks[shown].tolist())


def test_another_threshold_is_applied_to_both_parts():
    rng, firm = np.random.default_rng(0), np.arange(120) // 12
    x, y = rng.normal(size=(2, 120))
    again = bc.beast(x, y, cluster=firm, depth=4, rng=0).with_threshold(0.02)
    fresh = bc.beast(x, y, cluster=firm, depth=4, threshold=0.02, rng=0)
    assert [p.pvalue for p in again.parts.values()] == [p.pvalue for p in fresh.parts.values()]
    assert [part.depth for part in again.parts.values()] == [4, 2]


def test_every_way_to_write_the_months_gives_one_result():
    rng, months = np.random.default_rng(14), pd.date_range("1990-03", periods=150, freq="MS")
    x, y = 2 * np.sin(np.pi * months.month.to_numpy() / 6) + rng.normal(size=(2, 150))
    kept = np.arange(150) != 70
    ways = [months, 100 * months.year + months.month, months.strftime("%Y-%m-%d")]
    ways = [*(np.asarray(way)[kept] for way in ways), np.c_[months.month, months.year][kept]]
    ways.append(pd.DataFrame({"day": 1, "year": months.year, "month": months.month})[kept])
    results = [bc.max_bet(x[kept], y[kept], time=way, season=12) for way in ways]
    assert [r.pvalue for r in results] == pytest.approx([results[0].pvalue] * 5)
    assert all("uneven gaps" in r.preparation and not r.warnings for r in results)


@pytest.mark.parametrize("season", [None, 7])
def test_a_week_without_weekends(season):
    days = pd.bdate_range("2024-01-01", periods=200)
    x, y = 3 * (days.day_of_week == 4) + np.random.default_rng(15).normal(size=(2, 200))
    table = report.rows_table(
        bc.explain(bc.max_bet(x, y, time=days, season=season)), pd.DataFrame()
    )
    assert abs(table["detrended x"][days.day_of_week == 4].mean()) < 0.1


def test_a_search_of_lags_can_reach_the_smallest_pvalue():
    x, noise = np.random.default_rng(3).normal(size=(2, 100))
    assert bc.beast(x, x + noise / 5, time=range(100), lags=6, rng=0).pvalue == 0.001


def by_adjustment(result, cause, effect):
    """By least squares on the terms that explain b. The rows are in time order."""
    terms = np.column_stack([np.ones(len(effect)), result._design.adjustments[1].basis])
    return terms @ np.linalg.lstsq(terms, 1.0 * np.asarray(effect))[0] @ np.asarray(cause)


@pytest.mark.parametrize("design", ["adjust", "cluster", "time"])
def test_sentences_are_true_of_the_columns_that_they_name(design):
    rng, forms = np.random.default_rng(4), []
    for run in range(6):
        z = rng.integers(5, size=150)  # so that its basis is that of strata
        a, b = rng.normal(size=(2, 150))
        frame = pd.DataFrame({"a": z + a, "b": z + a + b if run % 2 else (z + a + b).round() // 3})
        options = {"adjust": pd.Series(z, name="strata"), "cluster": np.arange(150) // 3}
        keywords = {design: options.get(design, np.arange(150))}
        result = bc.beast(frame["a"], frame["b"], **keywords, n_resamples=1, rng=0)
        result = result.parts.get("within", result)
        for label in result.interactions.index[:6]:
            explanation = bc.explain(result, label)
            rows = report.rows_table(explanation, frame)
            for name in rows.filter(regex="^(adjusted|detrended|new part)"):
                rows[name[-1]] = rows[name]
                text = re.sub(name, name[-1], explanation.text, flags=re.IGNORECASE)
                explanation.__dict__["text"] = text
            held = {"adjust": z, "cluster": options["cluster"]}.get(design)
            reader = Reader(rows, None if held is None else held[rows["row"] - 1])
            if design == "time":
                reader.expected, reader.held = partial(by_adjustment, result), True
            forms.append(reader.check(explanation))
    assert len(list(filter(None, forms))) >= 10


@pytest.mark.parametrize(
    ("through", "direct", "words"),
    [
        (1, 0, "is evidence (p ≤ 0.001). Most"),
        (0, 0.7, "too (p ≤ 0.001). Little"),
        (2, -1, "revers"),
    ],
)
def test_how_much_goes_with_the_covariate(through, direct, words):
    rng = np.random.default_rng(5)
    z, (a, b) = rng.integers(5, size=400), rng.normal(size=(2, 400))
    x, y = through * z + a, through * z + direct * a + b
    raw = bc.beast(x, y, rng=0)
    sentence = report.adjustment_sentence(raw, bc.beast(x, y, adjust=z, rng=0))
    assert words in sentence
    assert str(raw.interaction) == "100-100"
    signs = pd.DataFrame({"x": x > np.median(x), "y": y > np.median(y)}) - 0.5
    share = signs.groupby(z).transform("mean").prod(axis=1).sum() / signs.prod(axis=1).sum()
    amount = f"a pattern {share:.0%} as strong" if share >= 0.005 else "no such pattern"
    assert f"give {'as strong a pattern' if share > 0.995 else amount}." in sentence


def tissues(rng, slopes, size=40):
    group = np.repeat(list("abcdefg")[: len(slopes)], size)
    x = rng.normal(size=len(group))
    return x, np.repeat(slopes, size) * x + rng.normal(size=len(group)), group


def test_groups_that_disagree():
    x, y, group = tissues(np.random.default_rng(6), [0.8, -0.8, 0], 60)
    result = bc.adaptive_beast(x, y, strata=group, rng=0)
    a, b = (stats.spearmanr(x[group == k], y[group == k]).statistic for k in "ab")
    assert f"{a:.2g} in “a” but −{-b:.2g} in “b”" in result.warnings[0]
    table = bc.within_strata(result)
    assert (table["adjusted_pvalue"] <= 0.05).tolist() == [True, True, False]
    rising = np.sort(table["pvalue"])
    assert np.sort(table["adjusted_pvalue"]).tolist() == pytest.approx(
        np.maximum.accumulate(rising * [3, 2, 1])
    )
    explanation = bc.explain(
        result, "1" + "0" * (result.depth - 1) + "-1" + "0" * (result.depth - 1)
    )
    for k, effect in explanation.stratum_effects.items():
        sides = [np.sign(column[group == k] - np.median(column[group == k])) for column in (x, y)]
        assert effect == pytest.approx(np.mean(sides[0] * sides[1]))
    assert table["spearman"][:2].tolist() == pytest.approx([a, b])
    assert report.strata_table(explanation, table)["Group"].tolist() == list("abc")


@pytest.mark.parametrize("slopes", [[0, 0], [1, 0], [0.5] * 7, [1, 0, 0, 0]])
def test_groups_that_do_not_point_opposite_ways_are_seldom_said_to(slopes):
    rng = np.random.default_rng(7)
    runs = (tissues(rng, slopes) for _ in range(100))
    assert sum(len(bc.max_bet(x, y, strata=g).warnings) for x, y, g in runs) <= 12


def test_a_stratum_that_is_too_small_has_no_pvalue():
    x, y, group = tissues(np.random.default_rng(8), [1, 1])
    group[:4] = "z"
    table = bc.within_strata(bc.beast(x, y, strata=group, rng=0))
    assert table["pvalue"].isna().to_dict() == {"a": False, "b": False, "z": True}


def test_the_methods_give_the_effective_size_of_a_weighted_sample():
    x, y = np.random.default_rng(0).normal(size=(2, 400))
    result = bc.beast(x, y, weights=np.tile([1, 3], 200), rng=0)
    assert "400 complete rows (Kish's effective size 320)" in report.methods_sentences(result, 0)[0]


def test_an_interval_over_a_prediction_stays_within_what_a_share_can_be():
    rng = np.random.default_rng(0)
    x, z, noise = rng.normal(size=(3, 40))
    result = bc.beast(x + z, x + z + noise / 20, adjust=z, rng=0)
    effect = report.headline(bc.explain(result, "100-100"))["Effect"]
    predicted, highest = (
        int(re.findall(r"\d+", text)[-1]) for text in (effect.value, effect.remark)
    )
    assert predicted + highest == pytest.approx(100, abs=1)
