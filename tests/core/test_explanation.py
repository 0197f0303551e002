"""Signs, regions and names of an interaction. Its words are in test_sentences.py."""

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import report
from beast_ui import load_example
from tests import naive


def test_signs_and_regions_agree_with_the_naive_bits():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(37, 3)), range(100, 137), list("abc"))
    result = bc.max_bet(data[["a", "b"]], data["c"], depth=2)
    levels = [naive.levels(data[name].tolist(), 2) for name in data]
    for label in naive.all_labels(3, 2)[1:]:
        explanation = bc.explain(result, label)
        assert explanation.signs.to_dict() == dict(enumerate(naive.row_signs(levels, label), 100))
        product = pd.Series(1, data.index)
        for region in explanation.regions.itertuples():
            product[data[region.variable].between(region.low, region.high)] *= region.sign
        assert (product == explanation.signs).all()
        assert explanation.text.endswith(".")


def test_the_penguins_reverse_within_species():
    penguins = load_example("penguins")
    bills = penguins["bill length (mm)"], penguins["bill depth (mm)"]
    pooled = bc.explain(bc.beast(*bills, rng=0), "100-100")
    within = bc.explain(bc.beast(*bills, strata=penguins["species"], rng=0), "100-100")
    assert pooled.Z < -3
    assert within.Z > 6
    assert "above its group's median in 65%" in within.text


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("100-100", "monotone trend"),
        ("110-100", "U or inverted U"),
        ("100-110", "sideways U"),
        ("110-110", "ring or cross"),
        ("010-100", "wave"),
        ("010-011", "checkerboard"),
    ],
)
def test_pattern_names(label, name):
    assert bc.Interaction.from_label(label).name == name


@pytest.mark.parametrize("label", ["10-10", "000-000", "1x0-100", "100-10"])
def test_a_label_that_does_not_fit_is_refused(label):
    with pytest.raises(bc.InputError, match="interaction"):
        bc.explain(bc.max_bet(range(16), range(16)), label)


def test_a_result_without_evidence_says_so_and_no_more():
    result = bc.beast(*np.random.default_rng(0).normal(size=(2, 100)), rng=0)
    assert result.verdict().startswith("There is no evidence of dependence between x and y")
    assert "what chance alone produces" in bc.explain(result).significance(0.05)


@pytest.mark.parametrize(
    ("shape", "label", "title"),
    [
        (lambda x, e: x + e, "10-10", "rising"),
        (lambda x, e: e - x, "10-10", "falling"),
        (lambda x, e: x**2 + e, "11-10", "low in the middle"),
        (lambda x, e: e - x**2, "11-10", "high in the middle"),
        (lambda x, e: (1 + x) * e, "10-11", "wider on the right"),
        (lambda x, e: np.sign(e) * np.sqrt(1 - x**2), "11-11", "ring"),
    ],
)
def test_a_title_says_which_way_the_rows_lean(shape, label, title):
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, 400)
    frame = pd.DataFrame({"x": x, "y": shape(x, rng.normal(0, 0.2, 400))})
    alone, screened = bc.max_bet(frame["x"], frame["y"], depth=2), bc.screen(frame, rng=0)
    assert screened.pairs["interaction"][0] == label
    assert screened.titles([0]) == [report.leading_patterns(alone)["title"][label]] == [title]


@pytest.mark.parametrize("higher", ["drug", "placebo"])
def test_a_card_speaks_of_the_higher_of_two_groups(higher):
    rng = np.random.default_rng(0)
    arm = pd.Series(rng.choice(["drug", "placebo"], 200), name="arm")
    result = bc.beast(arm, rng.normal(size=200) + (arm == higher).to_numpy(), rng=0)
    card, rho = report.leading_patterns(result).iloc[0], report.headline(bc.explain(result))
    assert (card["title"], card["about"]) == ("higher", f"arm: {higher}")
    is_negative = rho["Spearman's ρ"].value.startswith("−")
    assert (rho["Spearman's ρ"].remark == f"{higher} coded as 1") != is_negative


def test_rounding_error_is_not_quoted():
    values = np.random.default_rng(0).exponential(100, size=400)
    result = bc.beast(values - values.mean() + 1e-13, family="norm", depth=2, rng=0)
    assert "mean 0, " in result.preparation
    assert "at most 0." in bc.explain(result, "10").text
