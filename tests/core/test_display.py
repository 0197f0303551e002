"""The living picture's data: which picture, which rows, and what its regions count."""

import json
import re

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import beast_core as bc
from beast_core import figures, report, steps

N = 240
RNG = np.random.default_rng(0)
X, Z, E = RNG.normal(size=(3, N))
SUBJECT = np.arange(N) // 6
KINDS = {
    "number": X + E,
    "yes or no": np.where(X > E, "yes", "no"),
    "answers": pd.Categorical.from_codes(
        np.digitize(X + E, [-1, 0, 1]), list("dcba"), ordered=True
    ),
    "category": np.array(["north", "<b>south", "east"])[np.digitize(X + Z, [-0.5, 0.5])],
    "mostly zero": np.maximum(X + E - 0.5, 0),
    "date": pd.to_datetime((100 * (X + Z)).round(), unit="D"),
    "duration": pd.to_timedelta((100 * (X - Z)).round(), unit="min"),
    "extreme": np.where(E > 2, np.inf, 1e306 * X),
}
DESIGNS = {
    "plain": {},
    "strata": {"strata": np.arange(N) % 3},
    "covariate": {"adjust": RNG.normal(size=N)},
    "subjects": {"cluster": SUBJECT},
    "panel": {"cluster": SUBJECT, "time": np.arange(N) % 6},
    "series": {"time": np.arange(N), "lags": 2},
    "places": {"place": RNG.random((N, 2))},
    "weights": {"weights": RNG.uniform(1, 3, N)},
}
WHOLE = [[-0.1, -0.1], [1.1, -0.1], [1.1, 1.1], [-0.1, 1.1]]


def corners(region):
    left, right, bottom, top = region[:4]
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


@pytest.mark.parametrize("design", DESIGNS)
def test_every_kind_of_pair_has_its_pictures_and_its_words(design):
    names, start = list(KINDS), list(DESIGNS).index(design)
    pairs = [(x, names[(k + start) % len(names)]) for k, x in enumerate(names)]
    for x, y in [*pairs, *(("number", y) for y in names[1:4])]:
        first = KINDS[x] if x != y else X
        result = bc.max_bet(first, KINDS[y], depth=2, rng=0, **DESIGNS[design])
        for part in [result, *result.parts.values()][:3]:
            assert "nan" not in report.shape_sentence(part) + report.allowed_sentence(part)
            assert bc.response_curve(part)["rows"].sum() == part.n
        display = figures.Display(result, log=["x", "y"])
        scene = display.scene()
        assert "NaN" not in json.dumps(scene, default=lambda array: array.tolist())
        for title in display.titles:
            for panel in scene["pictures"][title]["panels"]:
                assert (
                    (panel["x"] >= 0) & (panel["x"] <= 1) & (panel["y"] >= 0) & (panel["y"] <= 1)
                ).all()
        assert "<b>south" not in figures.in_greys(display.figure(display.titles[1])).to_json()


@pytest.mark.parametrize(
    ("y", "design", "titles", "marks"),
    [
        ("number", "plain", ["Original units"], "Line: the median"),
        ("yes or no", "plain", ["Response", "Original units"], "share with y “yes”"),
        ("answers", "plain", ["Shares", "Response", "Original units"], "share of rows"),
        ("answers", "covariate", ["Response"], "or above, adjusted"),
        ("number", "covariate", ["Response"], "y, adjusted"),
        ("number", "subjects", ["Response"], "between subjects"),
        ("number", "places", ["Map", "Response"], "coordinate 2"),
    ],
)
def test_the_picture_suits_the_data(y, design, titles, marks):
    result = bc.max_bet(X, KINDS[y], rng=0, **DESIGNS[design])
    assert figures.Display(result).titles == ["Copula", *titles]
    assert marks in str(figures.response_plot(result).to_plotly_json()).replace("<br>", " ")


@pytest.mark.parametrize("y", ["number", "answers", "category"])
@pytest.mark.parametrize("x", ["number", "category", "answers"])
def test_a_region_counts_the_rows_that_a_click_on_it_selects(x, y):
    display = figures.Display(bc.max_bet(KINDS[x] if x != y else Z, KINDS[y], rng=0))
    for title, picture in display.scene()["pictures"].items():
        regions = picture["panels"][0]["regions"]
        for region in regions:
            assert len(display.rows_within(title, 0, corners(region))) == region[4]
        if len(regions):
            assert regions[:, 4:].sum(axis=0) == pytest.approx([N, N], abs=0.2)


def test_a_region_expects_what_the_strata_alone_give():
    group = np.arange(N) % 2
    x, y = RNG.random(N) < 0.2 + 0.6 * group, RNG.random(N) < 0.2 + 0.6 * group
    display = figures.Display(bc.max_bet(x, y, strata=group, rng=0))
    for region in display.scene()["pictures"]["Copula"]["panels"][0]["regions"]:
        row = display.rows_within("Copula", 0, corners(region))[0]
        shares = pd.DataFrame({"x": x == x[row], "y": y == y[row]}).groupby(group).mean()
        assert region[5] == pytest.approx(N / 2 * shares.prod(axis=1).sum(), abs=0.02)


def test_a_lasso_takes_all_rows_and_rare_ones_are_always_drawn():
    x, y = np.random.default_rng(1).normal(size=(2, 60_000))
    y[:15] = 30 + y[:15] / 100
    display = figures.Display(bc.max_bet(x, y, rng=0))
    assert set(range(15)) <= set(display.points()["positions"])
    left, right = display.scene()["pictures"]["Original units"]["panels"][0]["limits"][0]
    middle = -left / (right - left)
    wedge = [[middle, -0.1], [9, 0.5], [middle, 1.1]]
    assert (
        display.rows_within("Original units", 0, wedge).tolist() == np.flatnonzero(x > 0).tolist()
    )
    is_rare = np.arange(60_000) % 150 == 0
    drawn = figures.Display(bc.max_bet(x, is_rare, rng=0)).points()["positions"]
    assert (len(drawn), is_rare[drawn].sum()) == (3_000, 400)


def test_a_subject_brings_all_its_rows():
    arm = SUBJECT % 2
    display = figures.Display(bc.max_bet(arm, arm + E, cluster=SUBJECT, rng=0))
    assert len(display.points()["positions"]) == 40
    assert display.rows_within("Copula", 0, WHOLE).tolist() == list(range(N))


def test_a_subject_s_line_is_its_own_values():
    y = np.exp(X / 2 + RNG.normal(size=40)[SUBJECT] + E / 9)
    figure = figures.response_plot(bc.max_bet(X, y, cluster=SUBJECT, rng=0))
    (lines,) = (t for t in figure.data if t.mode == "lines" and len(t.y) == N + 40)
    assert sorted(filter(None, lines.y)) == pytest.approx(sorted(y))


def test_the_cube_is_shaded_where_the_rows_are_negative():
    result = bc.max_bet(np.column_stack([X, Z]), X * Z + E / 9, rng=0)
    display = figures.Display(result, "110-100-100")
    dots, mesh = display.scene()["pictures"]["3-D"]["figure"]["data"]
    boxes = np.column_stack([mesh[k] for k in "xyz"]).reshape(-1, 8, 3)
    places = np.column_stack([dots[k] for k in "xyz"])[:, None]
    inside = ((places > boxes.min(axis=1)) & (places < boxes.max(axis=1))).all(axis=2).any(axis=1)
    signs = bc.explain(result, "110-100-100").signs
    assert (inside == (signs[display.points()["positions"]] < 0)).all()


def test_the_bars_above_lambda_are_the_survivors():
    result = bc.beast(X, X + E, threshold=0.1, n_resamples=19, rng=0)
    above, below = go.Figure(figures.survivors(result)).data
    table = result.interactions
    assert set(above.customdata) == set(table.index[table["survives"]])
    assert above.y.tolist() == pytest.approx(abs(table["S"][above.customdata]) / N)
    assert min(above.y) > 0.1 >= max(below.y) and len(above.y) + len(below.y) == 49


def test_a_grey_figure_has_no_colour_and_keeps_the_two_signs_apart():
    grey = figures.in_greys(figures.response_plot(bc.max_bet(X, X + E, rng=0)))
    text = json.dumps(
        grey.to_plotly_json() | {"layout": grey.layout.shapes[0].to_plotly_json()}, default=str
    )
    colours = re.findall(r"rgba?\((\d+), (\d+), (\d+)", text)
    assert len(colours) > 5 and all(len(set(colour)) == 1 for colour in colours)
    assert [t.marker.symbol for t in grey.data if t.customdata is not None] == ["circle-open", None]


def test_ordered_answers_have_all_their_labels():
    words = [
        "Strongly disagree",
        "Disagree",
        "Neither agree nor disagree",
        "Agree",
        "Strongly agree",
    ]
    answers = pd.Categorical.from_codes(np.digitize(X, [-1.2, -0.4, 0.4, 1.2]), words, ordered=True)
    result = bc.max_bet(answers, X + E, rng=0)
    for figure in (figures.copula(result), figures.response_plot(result)):
        assert sorted(t.replace("<br>", " ") for t in figure.layout.xaxis.ticktext) == sorted(words)


def test_the_columns_that_differ_most_come_first():
    table = pd.DataFrame({"noise": E, "far": X, "site": np.where(X > 1.2, "coast", "hill")})
    table["name"] = [f"row {k}" for k in range(N)]
    found = report.differences(table, np.flatnonzero(X > 1)).set_index("Differs most in")
    assert list(found.index) == ["median far", "site is “coast”", "median noise"]
    assert float(found["These rows"].iloc[0]) == pytest.approx(np.median(X[X > 1]), abs=1e-3)
    assert found["The rest"].iloc[1] == "0%"


def test_a_selection_is_told_by_its_group_among_many_and_never_by_a_row_number():
    table = pd.DataFrame({"id": np.arange(N), "state": [f"s{k // 4}" for k in range(N)]})
    table["treated"] = (np.arange(N) < N // 2).astype(int)
    assert report.differences(table, [0, 1, 2, 3]).to_numpy().tolist() == [
        ["state is “s0”", "100%", "0%"],
        ["treated is “1”", "100%", f"{(N // 2 - 4) / (N - 4):.0%}"],
    ]


def test_a_group_takes_as_much_of_the_copula_as_its_weight():
    group = np.array(list("abc"))[np.arange(N) % 3]
    weights = np.select([group == "a", group == "b"], [6.0, 3.0], 1.0)
    result = bc.beast(group, X + (group == "a"), weights=weights, rng=0)
    scene = figures.Display(result).scene()["pictures"]["Copula"]["panels"][0]
    for name in "abc":
        span = np.ptp(scene["x"][group[figures.Display(result).points()["positions"]] == name])
        assert span == pytest.approx(weights[group == name].sum() / weights.sum(), abs=0.01)


def test_a_yes_or_no_in_groups_is_drawn_as_shares_with_their_intervals():
    group = np.array(list("abc"))[np.arange(N) % 3]
    result = bc.beast(group, E + (group == "a") > 0, rng=0)
    assert figures.Display(result).titles == ["Copula", "Response", "Original units"]


@pytest.mark.parametrize("n_tied", [4, 5, 9])
def test_the_sentence_has_the_shaded_rows_where_a_tie_begins_at_the_median(n_tied):
    x = np.arange(47.0)
    x[23 : 23 + n_tied] = 23
    explanation = bc.explain(bc.max_bet(x, np.arange(47), rng=0), "100-100")
    assert "of the 24 rows where x is at least 23" in report.pattern_sentence(explanation)


def test_marked_rows_are_refused_on_other_rows():
    table = pd.DataFrame({"x": X, "y": E})
    step = steps.Marked.of(table, ["x", "y"], [3, 200])
    assert np.flatnonzero(step.apply(table).frame["selected"] == "yes").tolist() == [3, 200]
    for other in (table.iloc[1:], table.iloc[::-1], table.assign(y=Z)):
        with pytest.raises(bc.InputError, match="Select them again"):
            step.apply(other)
