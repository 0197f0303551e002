"""Pictures of unordered values: bands, boxes, mosaics and labels."""

import re
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import figures
from tests.reports import report_of

HOSTILE = ["<b>x</b>", "$a$ %{y}", "=1+1, or not", "</script><img src=x>"]


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    group = rng.choice(4, 300, p=[0.4, 0.3, 0.2, 0.1])
    return pd.DataFrame(
        {
            "g": np.array(list("abcd"))[group],
            "h": np.array(list("pqr"))[
                np.where(rng.random(300) < 0.3, group % 3, rng.integers(3, size=300))
            ],
            "arm": np.where(rng.random(300) < 0.2 + 0.2 * group, "B", "A"),
            "y": rng.normal(group == 2),
            "day": pd.to_datetime(rng.integers(900, size=300), unit="D"),
            "site": rng.choice(["north", "south"], 300),
        }
    )


def points(figure):
    dots = [t for t in figure.data if t.type == "scatter" and t.customdata is not None]
    rows, x, y = (np.concatenate([t[key] for t in dots]) for key in ("customdata", "x", "y"))
    return x[np.argsort(rows)], y[np.argsort(rows)]


def shaded(figure, x, y):
    inside = np.zeros(len(x), dtype=bool)
    for box in figure.layout.shapes[0].path.split("Z")[:-1]:
        corners = np.array(re.findall(r"[ML]([^,]+),([^L]+)", box), dtype=float)
        (left, low), (right, high) = corners.min(axis=0), corners.max(axis=0)
        inside ^= (left < x) & (x < right) & (low < y) & (y < high)
    return inside


@pytest.mark.parametrize("test", [bc.beast, bc.max_bet])
@pytest.mark.parametrize("names", [("g", "y"), ("y", "g"), ("arm", "y"), ("g", "h"), ("g", "arm")])
def test_the_shading_holds_the_rows_that_are_counted(table, names, test):
    result = test(*(table[name] for name in names), rng=0)
    for label in result.interactions.index[:6]:
        for draw in [figures.copula] + [figures.original_units] * ("y" in names):
            figure = draw(result, label)
            assert (shaded(figure, *points(figure)) == (bc.explain(result, label).signs < 0)).all()


@pytest.mark.parametrize("name", ["g", "arm"])
def test_each_value_has_a_labelled_band_as_wide_as_its_share(table, name):
    result = bc.beast(table[name], table["y"], rng=0)
    figure = figures.copula(result)
    places, axis = pd.Series(points(figure)[0]).groupby(table[name]), figure.layout.xaxis
    widths = places.max() - places.min() + 1 / 300
    assert widths.to_dict() == pytest.approx(table[name].value_counts(normalize=True).to_dict())
    assert dict(zip(axis.ticktext, axis.tickvals, strict=True)) == pytest.approx(
        places.mean().to_dict()
    )
    by_imbalance = list(bc.explain(result).values["value"])
    assert list(places.mean().sort_values().index) in (by_imbalance, by_imbalance[::-1])


def test_boxes_are_each_groups_median_and_quartiles(table):
    figure = figures.original_units(bc.beast(table["g"], table["y"], rng=0))
    (box,) = (trace for trace in figure.data if trace.type == "box")
    names = dict(zip(figure.layout.xaxis.tickvals, figure.layout.xaxis.ticktext, strict=True))
    for place, *drawn in zip(box.x, box.q1, box.median, box.q3, strict=True):
        members = table["y"][table["g"] == names[place]]
        assert drawn == pytest.approx(members.quantile([0.25, 0.5, 0.75]).tolist())


def test_a_mosaic_has_every_count_as_an_area_and_is_shaded_by_sign(table):
    result = bc.beast(table["g"], table["h"], rng=0)
    figure = figures.original_units(result)
    (tiles,) = (trace for trace in figure.data if trace.type == "bar")
    counts = pd.crosstab(table["h"], table["g"])
    drawn = np.array([int(re.search(r": (\d+) of", text)[1]) for text in tiles.hovertext])
    for text, count, share in zip(tiles.hovertext, drawn, tiles.x, strict=True):
        line, value = re.match(r"<b>(\w)</b><br>(\w):", text).groups()
        assert (count, share) == (
            counts[value][line],
            pytest.approx(count / counts.loc[line].sum()),
        )
    is_shaded = np.array(tiles.marker.color) == figures.style.SHADE
    assert drawn[is_shaded].sum() == bc.explain(result).n_negative
    assert drawn.sum() == 300


def test_many_long_labels_stand_upright_and_stay_apart():
    rng = np.random.default_rng(0)
    towns = np.array([f"Municipality of the northern district {k}" for k in range(50)])
    figure = figures.original_units(bc.max_bet(towns[np.arange(600) % 50], rng.normal(size=600)))
    assert len(set(figure.layout.yaxis.ticktext)) == 50
    assert figure.layout.height > 50 * 14


@pytest.mark.parametrize("strata", [None, "site"])
@pytest.mark.parametrize(
    "question",
    [[["g"], ["day"]], [["g", "y"], ["h"]], [["g"], ["h"], ["arm"]], [["y", "g", "day"], ["h"]]],
    ids=str,
)
def test_every_figure_takes_any_pattern_and_keeps_values_as_text(table, question, strata):
    table["g"] = table["g"].map(dict(zip("abcd", HOSTILE, strict=True)))
    groups = [table[names] for names in question]
    result = bc.beast(*groups, strata=strata and table[strata], depth=2, n_resamples=19, rng=0)
    first, *rest = str(result.interaction).split("-")
    alone = "-".join([first[:-1] + "1", *(re.sub("[1-9]", "0", part) for part in rest)])
    drawn = [figures.interaction_map(result), *(figures.combined(result, k) for k in (1, 12))]
    for label in [alone, *result.interactions.index[::7][:8]]:
        drawn += [figures.copula(result, label), figures.original_units(result, label)]
        assert figures.glyph(bc.Interaction.from_label(label)).startswith("data:image")
    for figure in drawn:
        assert not re.search(r"<b>x|<img|\$a|%\{y\}", str(figure.to_dict()))
    page = report_of(bc.explain(result), [drawn[3]])
    assert "<img src=x>" not in page
    assert "&lt;b&gt;x&lt;/b&gt;" in page


@pytest.mark.parametrize("shift", [-2, 2])
def test_a_glyph_has_its_dots_where_the_copula_has_its_rows(shift):
    group = np.repeat(list("abc"), 60)
    y = shift * (group == "b") + np.random.default_rng(0).normal(size=180)
    result = bc.max_bet(group, y, depth=1, rng=0)
    ticks = figures.copula(result).layout.xaxis
    places = dict(zip(ticks.ticktext, ticks.tickvals, strict=True))
    image = unquote(figures.glyph(result.interaction, result))
    dots = {(float(x) > 0.5, float(y) < 0.5) for x, y in re.findall("cx='(.*?)' cy='(.*?)'", image)}
    assert (places["b"] > 0.5, shift > 0) in dots and len(dots) == 2
