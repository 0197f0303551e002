"""Random tables in random dialects are read back equal, and no input ends in a traceback."""

import contextlib
import csv
import datetime as dt
import gzip
import io
import os

import pandas as pd
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import beast_core as bc

seeded = settings(
    max_examples=int(os.environ.get("EXAMPLES", 100)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

# They begin with a letter that starts no marker, month or unit, so they are never values.
words = st.from_regex(r"[BQZÉ][a-zäß]{2,5}([ ,;|\"'#][a-z]{1,4})?", fullmatch=True)
VALUES = {
    "whole": st.integers(-(10**9), 10**9),
    "real": st.floats(allow_nan=False, allow_infinity=False),
    "price": st.integers(-(10**8), 10**8).map(lambda cents: cents / 100),
    "date": st.dates(dt.date(1900, 1, 1), dt.date(2100, 1, 1)).map(pd.Timestamp),
    "truth": st.booleans(),
    "text": words,
}


@st.composite
def tables(draw):
    """The first column is complete and numeric, so that no row is empty or like a footnote."""
    height = draw(st.integers(3, 12))
    kinds = ["whole", *draw(st.lists(st.sampled_from(list(VALUES)), min_size=1, max_size=4))]
    names = draw(st.lists(words, min_size=len(kinds), max_size=len(kinds), unique=True))
    table = {}
    for k, (name, kind) in enumerate(zip(names, kinds, strict=True)):
        rest = VALUES[kind] | st.none() if k else VALUES[kind]
        cells = [draw(VALUES[kind]), *draw(st.lists(rest, min_size=height, max_size=height))]
        table[name] = (kind, cells)
    return table


dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t| "),
        "decimal": st.sampled_from(".,"),
        "grouped": st.booleans(),
        "dates": st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y"]),
        "marker": st.sampled_from(["NA", "#N/A", "?", ""]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "ending": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "above": st.sampled_from(["", "Results\n\n", "# made by a program, version 2\n#\n"]),
        "below": st.sampled_from(["", "\n", "\nSource: a survey\n"]),
        "packed": st.booleans(),
    }
)


def spell(kind, value, dialect):
    if value is None:
        return dialect["marker"] or ("NA" if dialect["separator"] == " " else "")
    if kind == "date":
        return value.strftime(dialect["dates"])
    if kind in ("real", "price"):
        text = f"{value:,.2f}" if kind == "price" and dialect["grouped"] else f"{value:.17e}"
        return text.translate(str.maketrans(".,", ",.")) if dialect["decimal"] == "," else text
    return str(value)


def write(table, dialect):
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=dialect["separator"], quoting=dialect["quoting"], lineterminator="\n"
    )
    columns = [[spell(kind, cell, dialect) for cell in cells] for kind, cells in table.values()]
    writer.writerows([list(table), *zip(*columns, strict=True)])
    whole = dialect["above"] + text.getvalue() + dialect["below"]
    data = whole.replace("\n", dialect["ending"]).encode(dialect["encoding"])
    return gzip.compress(data) if dialect["packed"] else data


@seeded
@given(tables(), dialects)
def test_a_random_table_in_a_random_dialect(table, dialect):
    frame = bc.read_table(write(table, dialect), keep_codes=True).frame
    read = {name: [None if pd.isna(v) else v for v in column] for name, column in frame.items()}
    assert read == {name: cells for name, (_, cells) in table.items()}


PIECES = [
    *',,,;\t|"\n\n\n  #.-:\0',
    "1",
    "25",
    "1,234",
    "a",
    "NA",
    "1/2/2020",
    "Total",
    "é",
    "9:30",
    "<1",
    ">2",
    "01.2023",
    "x",
]
ROW_OPTIONS = {
    "header_row": st.integers(0, 3),
    "first_row": st.integers(1, 5),
    "last_row": st.integers(1, 9),
    "skip_rows": st.lists(st.integers(1, 9), max_size=2),
}


@seeded
@given(
    st.lists(st.sampled_from([*PIECES, "inf", "1e999", "sep=;\n", "-999", "%"]), max_size=40),
    st.booleans(),
    st.fixed_dictionaries({}, optional=ROW_OPTIONS),
)
def test_any_text_gives_a_table_or_a_refusal(pieces, transpose, rows):
    with contextlib.suppress(bc.InputError):
        source = "".join(pieces).encode()
        frame = bc.read_table(source, transpose=transpose, **rows).frame
        assert frame.size
        assert frame.columns.is_unique
        assert all(isinstance(name, str) and name for name in frame)
