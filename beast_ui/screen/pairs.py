"""A screen's pairs on the page: filters, overview, small plots and table."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from beast_core import ScreenResult, figures, report, to_csv
from beast_core.formatting import counted, cut_short, format_pvalue, number
from beast_core.limits import MAX_OVERVIEW_COLUMNS
from beast_ui.charts import show_chart
from beast_ui.dataset import Dataset
from beast_ui.explore.links import open_with_design
from beast_ui.explore.view import View
from beast_ui.findings import keeping
from beast_ui.jobs import kept
from beast_ui.screen import help
from beast_ui.screen.choices import PLOT_COUNTS, SHOW, Choices, Screening
from beast_ui.screen.running import bind, change_choices, screen_view
from beast_ui.state import bound
from beast_ui.text import literal, show_small_table

_MOSTLY = {name: f"mostly {name}" for name in ("rising", "falling")}
_CARD_WIDTH, _WIDEST_BESIDE = 172, 620
_MAX_LISTED, _MAX_POINTS, _MAX_COLUMNS = 1_000, 600, 30
_LISTED = ["x", "y", "pattern", "values", "explained", "qvalue", "spearman", "missed_by_spearman"]
_LISTED += ["pvalue", "Z", "n", "interaction"]
_CLICK = "screen.click"


@dataclass(frozen=True, eq=False)
class ShownPairs:
    dataset: Dataset
    choices: Choices
    screening: Screening
    result: ScreenResult
    pairs: pd.DataFrame  # that pass the filters, under their positions in the result

    @property
    def has_overview(self) -> bool:
        count = len(self.result.pairs["x"].cat.categories)
        return self.result.target is None and 3 <= count <= MAX_OVERVIEW_COLUMNS

    def number(self, row: int) -> int:
        """Its place in the list, from 1."""
        return int(self.pairs.index.get_indexer(pd.Index([row]))[0]) + 1

    def view(self, row: int) -> View:
        """The pair as Explore shows it, under the screen's design."""
        pair, design = self.result.pairs.iloc[row], self.screening.design
        # Explore's own variables may have been retyped, but the screen took them as they are.
        retyped = tuple(design.types(self.dataset))
        call = replace(design, x=(pair["x"],), y=(pair["y"],), retyped=retyped)
        # A single test numbers a category's values on its own rows.
        label = pair["interaction"] if pd.isna(pair.get("values")) else None
        return replace(
            screen_view(self.dataset, self.screening),
            call=replace(call, subsampling="smoothed"),
            colour=self.choices.colour,
            interaction=None if pd.isna(label) else label,
        )

    def open(self, row: int) -> None:
        open_with_design(self.dataset, self.view(row))


def _listed(result: ScreenResult) -> pd.DataFrame:
    """In the order and the words that the cards, the table, the filter and the CSV share."""
    pairs = report.ranked_pairs(result)
    return pairs.assign(pattern=pd.Categorical(result.titles(pairs.index.tolist())))


def show_filters(
    dataset: Dataset, screening: Screening, result: ScreenResult, choices: Choices
) -> pd.DataFrame:
    """The pairs that pass them, under their positions in the result."""
    pairs = kept("listed pairs", (dataset.key, screening, result.fdr), lambda: _listed(result))
    options = sorted(filter(None, pairs["pattern"].unique()))
    patterns = [name for name in choices.patterns if name in options]
    if choices.show == "curved":
        tested = result.beyond_trend
        pairs = pairs[pairs.index.isin(tested.index[tested == "not a trend"])]
    elif choices.show != "all":
        pairs = pairs[pairs[choices.show]]
    if patterns:
        pairs = pairs[pairs["pattern"].isin(patterns)]
    if choices.show == "curved":  # its strongest pattern may still be a trend's
        pairs = pairs.assign(pattern=pairs["pattern"].cat.rename_categories(_MOSTLY))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Show",
            SHOW,
            format_func=SHOW.__getitem__,
            required=True,
            help=help.SHOW,
            **bind(choices, "show"),
        )
        st.multiselect(
            "Patterns",
            options,
            placeholder="Any pattern",
            select_all=False,
            help=help.PATTERNS,
            **bound("screen.patterns", patterns, lambda new: change_choices(patterns=tuple(new))),
        )
        st.selectbox(
            "Colour by",
            dataset.columns,
            index=None,
            format_func=dataset.short_name,
            placeholder="Nothing",
            help=help.COLOUR,
            **bind(choices, "colour"),
        )
        st.segmented_control(
            "Plots", PLOT_COUNTS, required=True, help=help.PLOTS, **bind(choices, "plots")
        )
        st.download_button(
            "Download CSV",
            partial(to_csv, pairs),
            "pairs.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
            disabled=pairs.empty,
            help=help.DOWNLOAD,
        )
    return pairs


def _has_correlations(result: ScreenResult) -> bool:
    return bool(result.pairs["spearman"].notna().any())


def why_none(result: ScreenResult, choices: Choices) -> str:
    """For filters that no pair passes."""
    if choices.patterns:
        return "No pair passes these filters. Show all pairs, or clear the patterns."
    if not result.n_significant:
        return "No pair is significant. Show all pairs to see the best of them."
    if choices.show == "curved" and result.beyond_trend.empty:
        return "This is tested only for two ordered columns, in rows that are not related."
    if choices.show == "curved":
        return f"A trend fits each of the {counted(len(result.beyond_trend), 'pair')} tested."
    if not result.pairs["spearman"][result.pairs["significant"]].notna().any():
        return "Spearman's ρ was computed for none of them, since a category has no order."
    return "Spearman's ρ misses none of the significant pairs for which it can be computed."


def show_pictures(shown: ShownPairs) -> None:
    figure = shown.has_overview and figures.overview(shown.result, shown.pairs.index.tolist())
    with st.container(horizontal=bool(figure and figure.layout.width <= _WIDEST_BESIDE)):
        if figure:
            _show_overview(shown, figure)
        with st.container(gap="xsmall"):
            _show_gallery(shown)


def _show_overview(shown: ShownPairs, figure: go.Figure) -> None:
    with st.container(width=max(figure.layout.width, 2 * _CARD_WIDTH), gap="xxsmall"):
        show_chart(figure, "overview", on_click=shown.open)
        values = " A category is drawn as one value, right or above, against the rest."
        st.caption(
            "A significant pair is orange where its rows gather, and more so the stronger it is."
            f"{values * ('values' in shown.pairs)} Click a pair to open it. On a narrow screen, "
            "swipe sideways for the rest."
        )


def _show_gallery(shown: ShownPairs) -> None:
    choices = shown.choices
    best = shown.pairs.head(choices.plots).dropna(subset="interaction")
    colour = None if choices.colour is None else shown.dataset.frame[choices.colour]
    if colour is not None:
        show_chart(figures.colour_key(colour), "colours", static=True)
    with st.container(horizontal=True, gap="small"):
        for row, pair in zip(best.index, best.to_dict("records"), strict=True):
            with st.container(width=_CARD_WIDTH, gap="xxsmall"):
                plot = figures.pair_copula(shown.result, row, max_points=_MAX_POINTS, colour=colour)
                show_chart(plot, f"pair-{row + 1}")
                st.caption(literal(_measures(pair)), text_alignment="center")
                if st.button(
                    f"{shown.number(row):,}: {_leaning(pair)}",
                    f"screen.open.{row}",
                    icon=":material/scatter_plot:",
                    width="stretch",
                    help=help.OPEN,
                ):
                    shown.open(row)
                _show_keep_button(shown, row)
    design = shown.screening.design
    caption = "Each plot shows a pair by rank"
    if design.adjust or design.time or design.place:
        caption += " once adjusted"
    if design.cluster:
        caption += ", within or between subjects, whichever is stronger"
    caption += ", blue where its interaction is negative"
    if (best["n"] > _MAX_POINTS).any():
        caption += f", with a random {_MAX_POINTS} of its points"
    st.caption(f"{caption}. Its button opens the pair in Explore.")


def _show_keep_button(shown: ShownPairs, row: int) -> None:
    view = shown.view(row)
    done = keeping.is_kept(shown.dataset, view.call)
    look: dict[str, Any] = {"type": "tertiary", "icon": keeping.ICON, "width": "stretch"}
    if st.button("Kept" if done else "Keep", f"screen.keep.{row}", disabled=done, **look):
        keeping.keep_pair(shown.dataset, view)


def _measures(pair: dict[Hashable, Any]) -> str:
    """A category has no ρ."""
    rho = "" if pd.isna(pair["spearman"]) else f", ρ = {number(pair['spearman'])}"
    return format_pvalue(pair["qvalue"], "q") + rho


def _leaning(pair: dict[Hashable, Any]) -> str:
    if not pair["significant"]:
        return "not significant"
    title, value = str(pair["pattern"]), pair.get("values")
    return title if pd.isna(value) else f"{title} in {literal(cut_short(str(value), 14))}"


def show_table(shown: ShownPairs) -> None:
    listed = shown.pairs.head(_MAX_LISTED).filter(_LISTED)
    listed = listed.astype(dict.fromkeys(listed.select_dtypes("category"), "str"))
    listed[["x", "y"]] = listed[["x", "y"]].map(shown.dataset.short_name)
    if not _has_correlations(shown.result):
        listed = listed.drop(columns=["spearman", "missed_by_spearman"])
    listed.insert(
        0, "open", [f":material/scatter_plot: {shown.number(row):,}" for row in listed.index]
    )
    # Left to itself, the table would keep the widths of the one before.
    texts = listed.filter(["x", "y", "values"]).fillna("")
    widths = {
        name: min(24 + 7 * int(column.str.len().max()), 260) for name, column in texts.items()
    }
    config = st.column_config
    figure = partial(config.NumberColumn, format="%.3g", width=90)
    st.dataframe(
        listed,
        hide_index=True,
        placeholder="",
        column_config={
            "open": config.ButtonColumn("Explore", type="tertiary", help=help.OPEN, key=_CLICK),
            **{side: config.TextColumn(width=widths[side]) for side in "xy"},
            "n": config.NumberColumn("n", format="localized", help=help.ROWS),
            "pvalue": figure("p", help=help.PVALUE),
            "qvalue": figure("q", help=help.QVALUE),
            "interaction": config.TextColumn("Λ", help=help.INTERACTION),
            "pattern": config.TextColumn("Pattern", help=help.PATTERN),
            "values": config.TextColumn("In", width=widths.get("values"), help=help.VALUES),
            "explained": config.NumberColumn("Explained", format="percent", help=help.EXPLAINED),
            "Z": figure("Z", help=help.Z),
            "spearman": figure("ρ", help=help.SPEARMAN),
            "missed_by_spearman": config.CheckboxColumn("Missed by Spearman", help=help.MISSED),
        },
    )
    if click := st.session_state.get(_CLICK):
        shown.open(listed.index[click["row"]])
    count = counted(len(shown.pairs), "pair")
    if len(listed) < len(shown.pairs):
        count = f"The best {len(listed):,} of {count}; the download has them all"
    st.caption(
        f"{count}. Explore tests one pair alone, so its p-value does not allow for this search."
    )


def show_strongest(shown: ShownPairs) -> None:
    result = shown.result
    if shown.has_overview or not result.n_significant:
        return
    st.subheader("The strongest columns", anchor=False)
    about = f"The columns of the best significant pairs, at most {_MAX_COLUMNS}"
    if result.target is None:
        blank = "not among those kept" if result.n_significant > len(result.pairs) else ""
        about += f", with related ones together. A blank pair is {blank or 'not significant'}"
    st.caption(f"{about}.")
    key = shown.dataset.key, shown.screening, result.fdr
    chart = kept("strongest", key, lambda: figures.strongest_columns(result, _MAX_COLUMNS))
    show_chart(chart, "strongest-columns")


def show_groups(shown: ShownPairs) -> None:
    """Against a category: what each item is in each group."""
    dataset, design = shown.dataset, shown.screening.design
    items = shown.pairs.query("significant")["x"].head(_MAX_COLUMNS).tolist()
    group = "".join(design.y)
    if not (
        items and group and (design.is_category(dataset, group) or dataset.kinds[group] == "binary")
    ):
        return

    def by_group() -> pd.DataFrame:
        weights = "".join(design.weights or ()) or None
        table = report.by_group(shown.screening.frame(dataset), group, items, weights)
        return table.reset_index(names=" ", allow_duplicates=True)

    st.subheader(literal(f"In each group of {group}"), anchor=False)
    show_small_table(
        kept("by group", (dataset.key, shown.screening, tuple(items)), by_group), "groups"
    )
    if design.adjust or design.time or design.place:
        st.caption("These are the rows as they are, and not adjusted as the tests were.")
