"""What the scenario looks like: one sample, and the oracle's weights."""

import streamlit as st

from beast_core import simulation
from beast_core.formatting import number
from beast_ui.charts import show_chart
from beast_ui.power import help
from beast_ui.power.pictures import sample_plot, weight_map
from beast_ui.power.settings import Settings
from beast_ui.power.summary import ORACLE_DRAWS, likeness

_ALIKE = 0.8


def show_sample(settings: Settings) -> None:
    n = settings.sizes[-1]
    st.markdown(f"One sample: {n:,} rows at κ = {number(settings.noise)}")
    sample = simulation.sample(settings.scenario, n=n, noise=settings.noise, rng=settings.seed)
    name = settings.file_name("sample", f"n{n}", f"noise{settings.noise:g}")
    show_chart(sample_plot(sample), "power-sample", file_name=name)
    if "x2" in sample:
        st.caption(
            "The cloud is seen along its diagonal. Circles have x1 above x2, diamonds below."
        )
    st.caption(
        "Power is the share of such samples in which a test finds the dependence. "
        "Bands are 95% binomial intervals."
    )


def show_weights(settings: Settings) -> None:
    weights = simulation.oracle_weights(settings.scenario, noise=settings.noise, rng=settings.seed)
    st.subheader("Where the oracle looks", anchor=False, help=help.WEIGHTS)
    st.markdown(_comparison(likeness(weights)))
    one_predictor = weights.index[0].count("-") == 1
    noise = number(settings.noise)
    captions = {
        "oracle": f"The oracle: mean signs of {ORACLE_DRAWS:,} draws at κ = {noise}",
        "spearman": "Spearman's ρ: the same weights for all data"
        if one_predictor
        else "Spearman's ρ of each predictor with y, added",
    }
    # Two predictors have 63 interactions, which need the whole width.
    places = st.columns(2) if one_predictor else [st.container(), st.container()]
    for place, (column, caption) in zip(places, captions.items(), strict=True):
        with place:
            st.caption(caption)
            name = settings.file_name(f"weights-{column}", f"noise{settings.noise:g}")
            show_chart(weight_map(weights[column]), f"weights-{column}", file_name=name)


def _comparison(cosine: float | None) -> str:
    if cosine is None:
        return "The oracle finds nothing here: its weights are within the error of its own draws."
    if cosine >= _ALIKE:
        meaning = "Spearman's ρ looks where this dependence is. The oracle knows its sign too"
    else:
        meaning = "much of this dependence lies in interactions that Spearman's ρ does not weigh"
    shown = number(round(cosine, 2))
    return f"The two maps' likeness, as a cosine from −1 to 1, is {shown}: {meaning}."
