"""The files of SPSS, Stata, SAS and R, JSON and ARFF."""

import datetime as dt
import gzip
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata

import beast_core as bc
from beast_core._reading import limits

PLAIN = pd.DataFrame(
    {"MASS": [1.5, np.nan, 3.25] * 10, "WHO": ["Ann", "Bob", "Cy"] * 10, "N": np.arange(30.0)}
)


def written(write, tmp_path, frame=PLAIN, **options):
    write(frame, str(tmp_path / "table"), **options)
    return (tmp_path / "table").read_bytes()


def write_rds(frame, path):
    rdata.write_rds(path, frame.astype({"WHO": object}), compression=None)


WRITERS = {
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "dta": pyreadstat.write_dta,
    "old dta": lambda frame, path: frame.to_stata(path, write_index=False, version=114),
    "xpt": pyreadstat.write_xport,
    "rds": write_rds,
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_a_file_is_read_whole_or_refused_if_it_is_cut_off(write, tmp_path):
    data = written(write, tmp_path)
    table = bc.read_table(data)
    pd.testing.assert_frame_equal(table.frame, PLAIN)
    assert (table.notes, table.lines) == ((), None)
    with pytest.raises(bc.InputError, match="file is cut off or damaged"):
        bc.read_table(data[:-130])


@pytest.mark.parametrize("kind", ["sav", "xpt", "rds"])
def test_the_limit_on_cells(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 50)
    with pytest.raises(bc.InputError, match="the limit is 50 cells"):
        bc.read_table(written(WRITERS[kind], tmp_path))


def test_the_limit_on_unpacked_size(tmp_path, monkeypatch):
    data = written(WRITERS["zsav"], tmp_path, pd.DataFrame({"A": ["x" * 200] * 1_000}))
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    assert len(data) < limits.MAX_BYTES
    with pytest.raises(bc.InputError, match="unpacked size is over the limit"):
        bc.read_table(data)


def test_labels_and_declared_missing_values(tmp_path):
    frame = pd.DataFrame(
        {
            "q1": [3, 1, 9, 2, 8],
            "region": [2, 1, 3, 1, 2],
            "q2": [1, 2, 3, 4, 1],
            "trust": [0, 4, 10, 7, 10],
            "took": [60, 90_000, 5, 6, 7],
        }
    )
    data = written(
        pyreadstat.write_sav,
        tmp_path,
        frame,
        column_labels={"q1": "How well did you sleep?"},
        variable_value_labels={
            "q1": {1: "Badly", 2: "So-so", 3: "Well", 9: "Refused"},
            "region": {1: "South", 2: "North", 3: "East"},
            "q2": {1: "Often", 2: "Sometimes", 3: "Never", 4: "Don't know"},
            "trust": {0: "None", 10: "Complete"},
        },
        missing_ranges={"q1": [{"lo": 8, "hi": 9}]},
        variable_measure={"q1": "ordinal", "region": "nominal"},
        variable_format={"took": "TIME8"},
    )
    table = bc.read_table(data, missing=["Don't know"])
    read, notes = table.frame, " ".join(table.notes)
    assert list(read["q1"].cat.codes) == [2, 0, -1, 1, -1]
    assert list(read["region"]) == ["North", "South", "East", "South", "North"]
    assert list(read["q2"].cat.categories) == ["Never", "Sometimes", "Often"]
    assert list(read["trust"]) == list(frame["trust"])
    assert list(read["took"].dt.total_seconds()) == list(frame["took"])
    assert [read[name].cat.ordered for name in ("q1", "region", "q2")] == [True, False, True]
    assert table.variable_labels == {"q1": "How well did you sleep?"}
    assert "Made 2 cells missing in “q1”, as the file declares for codes such as “9”" in notes
    assert "Kept the codes in “trust”, as only some have a label, such as “10 = Complete”" in notes


def test_stata_keeps_dates_and_short_floats(tmp_path):
    frame = pd.DataFrame(
        {
            "x": np.float32([5.1, 4.9]),
            "day": pd.to_datetime(["2024-01-31", "1900-03-01"]),
            "sex": pd.Categorical(["m", "f"]),
        }
    )
    frame.to_stata(tmp_path / "t.dta", write_index=False, convert_dates={"day": "td"})
    read = bc.read_table(tmp_path / "t.dta").frame
    assert list(read.iloc[0]) == [5.1, pd.Timestamp("2024-01-31"), "m"]


def test_missing_ranges_hold_for_dates_and_times(tmp_path):
    day = (dt.datetime(2024, 1, 31) - dt.datetime(1582, 10, 14)).total_seconds()
    frame = pd.DataFrame({"day": [day, -1, -8], "at": [3_600, -9, 60], "x": [1, -5, 3]})
    up_to = [{"lo": -np.inf, "hi": -1}]
    options = {"variable_format": {"day": "DATE11", "at": "TIME8"}}
    ranges = {"day": up_to, "at": [-9], "x": up_to}
    table = bc.read_table(
        written(pyreadstat.write_sav, tmp_path, frame, missing_ranges=ranges, **options)
    )
    assert list(table.frame.iloc[0]) == [pd.Timestamp("2024-01-31"), dt.time(1), 1]
    assert list(table.frame.count()) == [1, 2, 2]


def test_every_date_format_of_stata(tmp_path):
    cases = {
        "%tm": (601, "2010-02-01"),
        "%tq": (201, "2010-04-01"),
        "%th": (-1, "1959-07-01"),
        "%tw": (52 * 50 + 2, "2010-01-15"),
        "%tdDD/NN/CCYY": (18_263, "2010-01-01"),
        "%-td": (18_263, "2010-01-01"),
        "%tcHH:MM": (18_263 * 86_400_000 + 3_600_000, "2010-01-01 01:00"),
    }
    frame = pd.DataFrame(
        {f"c{j}": [stored, np.nan] for j, (stored, _) in enumerate(cases.values())}
    )
    formats = dict(zip(frame, cases, strict=True))
    read = bc.read_table(written(pyreadstat.write_dta, tmp_path, frame, variable_format=formats))
    assert list(read.frame.iloc[0]) == [pd.Timestamp(date) for _, date in cases.values()]
    assert read.frame.iloc[1].isna().all()


@pytest.mark.parametrize("encoding", ["mac_roman", "latin-1", "cp1252"])
def test_an_old_stata_file_shows_a_word_and_takes_an_encoding(encoding, tmp_path):
    data = written(WRITERS["old dta"], tmp_path, pd.DataFrame({"city": ["Bern", "Z~rich"]}))
    data = data.replace(b"Z~rich", "Zürich".encode(encoding))
    guessed, told = bc.read_table(data), bc.read_table(data, encoding=encoding)
    assert guessed.sample_word == guessed.frame["city"][1]
    assert f"“{guessed.sample_word}” looks wrong" in guessed.notes[0]
    assert (told.sample_word, told.frame["city"][1], told.notes) == ("Zürich", "Zürich", ())


def test_a_label_for_no_answer_is_missing_unless_it_is_kept(tmp_path):
    frame = pd.DataFrame({"ends": [1, 3, 8, 5], "all": [1, 2, 9, 3], "party": [1, 2, 9, 3]})
    labels = {
        "ends": {1: "Poor", 5: "Excellent", 8: "Don't know"},
        "all": {1: "Nie", 2: "Selten", 3: "Oft", 9: "Refused"},
        "party": {1: "Red", 2: "Green", 3: "Blue", 9: "Refused"},
    }
    options = {"variable_value_labels": labels, "variable_measure": {"all": "ordinal"}}
    data = written(pyreadstat.write_sav, tmp_path, frame, **options)
    table, kept = bc.read_table(data), bc.read_table(data, keep_codes=True)
    assert (list(table.frame.count()), list(kept.frame.count())) == ([3, 3, 4], [4, 4, 4])
    assert table.suspected_codes == kept.suspected_codes == ("8", ("all", "Refused"))
    assert "“Don't know”" in " ".join(table.notes)
    again = bc.read_table(data, keep_codes=True, missing=kept.suspected_codes)
    pd.testing.assert_frame_equal(again.frame, table.frame)


def r_vector(kind, items, **attributes):
    """R's text serialisation, in which any attribute can be written. 13 is whole, 14 real."""

    def text(item):
        return "9\n-1\n" if item is None else f"262153\n{len(item)}\n{item}\n"

    spell = {16: text, 19: str}.get(kind, lambda item: f"{item}\n")
    pairs = "".join(f"1026\n1\n{text(name)}{value}" for name, value in attributes.items())
    body = f"{len(items)}\n{''.join(map(spell, items))}"
    return f"{kind + 512}\n{body}{pairs}254\n" if attributes else f"{kind}\n{body}"


def r_words(*words):
    return r_vector(16, words)


def r_file(vector):
    return f"A\n2\n262658\n131840\n{vector}".encode()


def test_the_types_of_an_r_data_frame():
    def of_class(name, kind, items, **more):
        return r_vector(kind, items, **{"class": r_words(*name.split())}, **more)

    labels = r_vector(14, [1, 2], names=r_words("low", "high"))
    columns = {
        "grade": of_class("ordered factor", 13, [2, "NA"], levels=r_words("z", "a")),
        "day": of_class("Date", 14, [19_753, "NA"], label=r_words("Visit")),
        "at": of_class("POSIXct POSIXt", 14, [0, 60], tzone=r_words("Europe/Paris")),
        "took": of_class("difftime", 14, [30, 1], units=r_words("hours")),
        "q": of_class("haven_labelled", 14, [2, 9], labels=labels, na_values=r_vector(14, [9])),
        "ok": r_vector(10, [1, "NA"]),
        "text": r_words("u", None),
        "lists": r_vector(19, [r_words("a"), r_words("b")]),
    }
    rows = {"names": r_words(*columns), "row.names": r_words("Fiat", "Volvo")}
    table = bc.read_table(r_file(of_class("data.frame", 19, list(columns.values()), **rows)))
    at, day = pd.Timestamp(0, tz="Europe/Paris"), pd.Timestamp("2024-01-31")
    first = ["Fiat", "a", day, at, pd.Timedelta(hours=30), "high", True, "u"]
    assert list(table.frame.iloc[0]) == first
    assert list(table.frame.columns[table.frame.iloc[1].notna()]) == ["row name", "at", "took"]
    assert table.frame["grade"].cat.ordered
    assert table.variable_labels == {"day": "Visit"}
    assert "Left out “lists”" in table.notes[0]


def r_frame(**columns):
    rows = {"names": r_words(*columns), "row.names": r_vector(13, ["NA", -4])}
    return r_vector(19, list(columns.values()), **{"class": r_words("data.frame")}, **rows)


def test_factors_keep_what_r_says_of_them():
    def factor(*levels):
        return r_vector(13, [1, 2, 3, 4], **{"class": r_words("factor")}, levels=r_words(*levels))

    table = bc.read_table(r_file(r_frame(site=factor(*"1234"), who=factor("", "a", "b", "NA"))))
    assert not table.frame["site"].cat.ordered
    assert table.frame["who"].isna().tolist() == [True, False, False, False]
    assert table.notes == ("Made 1 cell missing in “who”, whose level is empty.",)


def test_the_time_zones_that_r_allows():
    def times(zone):
        return r_vector(14, [1.7e9] * 4, **{"class": r_words("POSIXct")}, tzone=r_words(zone))

    table = bc.read_table(r_file(r_frame(odd=times("PST"), local=times(""))))
    assert list(table.frame.iloc[0]) == [
        pd.Timestamp(1.7e9, unit="s", tz="UTC"),
        dt.datetime.fromtimestamp(1.7e9),
    ]
    assert "“PST” of “odd” is unknown" in table.notes[0]
    assert "“local” have no zone" in table.notes[1]


def test_a_model_beside_the_table_is_passed_over():
    """A saved glm holds type 252, for an unbound value. Type 248 is one that rdata cannot read."""
    table = r_frame(x=r_vector(14, [1, 2, 3, 4]))
    assert list(bc.read_table(r_file(r_vector(19, ["252\n", table]))).frame["x"]) == [1, 2, 3, 4]
    with pytest.raises(bc.InputError, match="objects that cannot be read"):
        bc.read_table(r_file(r_vector(19, ["248\n", table])))


def test_an_r_matrix_and_a_file_without_a_table():
    names = r_vector(19, [r_words("TP53", "MYC"), r_words("a", "b")])
    matrix = r_file(r_vector(14, [1.5, 2, 3, 4], dim=r_vector(13, [2, 2]), dimnames=names))
    frame = bc.read_table(matrix, transpose=True).frame
    assert frame.to_dict("list") == {"row name": ["a", "b"], "TP53": [1.5, 3], "MYC": [2, 4]}
    with pytest.raises(bc.InputError, match="no data frame or matrix"):
        bc.read_table(r_file(r_words("a")))


def test_the_tables_of_a_workspace_are_its_sheets(tmp_path):
    tables = {"small": PLAIN[["N"]].head(2), "large": PLAIN[["N", "MASS"]], "pi": np.array([3.14])}
    rdata.write_rda(path := tmp_path / "all.rda", tables)
    table = bc.read_table(path)
    assert (table.sheets, table.frame.shape) == (("small", "large"), (30, 2))
    assert table.notes == ("Read the table “large”. The file also has “small”.",)
    assert list(bc.read_table(path, sheet="small").frame["N"]) == [0, 1]
    with pytest.raises(bc.InputError, match=r"no table 'pi'\. Choose from “small” and “large”"):
        bc.read_table(path, sheet="pi")


def test_the_libraries_are_not_imported_until_needed():
    code = "import sys, beast_core; beast_core.read_table('a\\n1\\n'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "beast_core" in loaded
    assert not {"pyreadstat", "rdata", "xarray"} & set(loaded)


RECORDS = PLAIN.to_json(orient="records")
JSON = {
    "records": RECORDS,
    "lines": PLAIN.to_json(orient="records", lines=True),
    "wrapped": f'{{"status": "ok", "result": {{"rows": {RECORDS}}}}}',
    "by column": PLAIN.to_json(),
    "split": PLAIN.to_json(orient="split"),
    "lists": json.dumps(PLAIN.to_dict("list")),
    "rows under names": json.dumps([list(PLAIN), *PLAIN.to_numpy().tolist()]),
    "from a chat": f"```json\n// made today\n{RECORDS}\n```\n",
}


@pytest.mark.parametrize("text", JSON.values(), ids=JSON)
def test_each_shape_of_json(text):
    for data in (text.encode("utf-16"), gzip.compress(text.encode())):
        pd.testing.assert_frame_equal(bc.read_table(data).frame, PLAIN)


@pytest.mark.parametrize("orient", ["columns", "split", "index"])
def test_json_with_named_rows(orient):
    frame = PLAIN.head(3).set_axis(["p", "q", "r"])
    table = bc.read_table(frame.to_json(orient=orient).encode())
    pd.testing.assert_frame_equal(table.frame, frame.reset_index(names="row name"))
    assert "If they are variables, transpose" in table.notes[0]


def test_json_keeps_the_numbers_of_rows_unless_they_only_count():
    numbers = PLAIN[["MASS", "N"]]
    pd.testing.assert_frame_equal(
        bc.read_table(numbers.to_json(orient="index") + "\n").frame, numbers
    )
    years = bc.read_table(b'{"a": {"2019": 1, "2020": 2}, "b": {"2019": 3, "2020": 4}}').frame
    assert years.to_dict("list") == {"row name": ["2019", "2020"], "a": [1, 2], "b": [3, 4]}


def test_rows_of_json_by_column_are_not_held_to_the_limit_on_columns(monkeypatch):
    monkeypatch.setattr(limits, "MAX_COLUMNS", 10)
    pd.testing.assert_frame_equal(bc.read_table(JSON["by column"].encode()).frame, PLAIN)


def test_no_json_column_is_lost_to_another_of_its_name():
    frame = bc.read_table(b'[{"c": {"d": 1}, "c.d": 9}, {"c": 5, "c.d": 8}]').frame.fillna(0)
    assert frame.to_dict("list") == {"c.d": [1, 0], "c": [0, 5], "c.d (2)": [9, 8]}


def test_long_whole_numbers_in_json_stay_exact_beside_gaps():
    frame = bc.read_table(json.dumps([{"a": 2**53 + 1}, {"b": 1}]).encode()).frame
    assert frame["a"][0] == 2**53 + 1


def test_uneven_json_records():
    table = bc.read_table(
        b'{"id": 18446744073709551615, "at": {"x": 1.234, "day": "2024-01-31"}, "tags": [1]}\n'
        b'{"id": 1, "price": "1,5", "price": "2,5", "note": "\\ud83d"}\n'
    )
    assert list(table.frame) == ["id", "at.x", "at.day", "price", "note"]
    assert list(table.frame.iloc[0])[:3] == [2**64 - 1, 1.234, pd.Timestamp(dt.date(2024, 1, 31))]
    assert table.frame["price"][1] == 2.5
    assert "Left out “tags”" in table.notes[0]
    assert "“price” more than once" in table.notes[1]


ARFF = """% A comment, with commas
@RELATION trial
@attribute 'body mass' real
@attribute site {'North, upper', South, "it\\'s"}
@attribute note string
@attribute day date "yyyy-MM-dd"
@data
1.5,'North, upper','a, b',2024-01-31
% passed over
?, South, ?, ?
{0 3, 1 "it\\'s", 2 c, 3 2024-02-01}
{2 'd e', 3 ?}
"""


def test_arff_dense_and_sparse():
    frame = bc.read_table(ARFF).frame
    assert list(frame.iloc[0]) == [1.5, "North, upper", "a, b", pd.Timestamp("2024-01-31")]
    assert list(frame["body mass"].fillna(-1)) == [1.5, -1, 3, 0]
    assert list(frame["site"]) == ["North, upper", "South", "it's", "North, upper"]
    assert list(frame["note"].fillna("")) == ["a, b", "", "c", "d e"]


def test_arff_has_its_date_format_and_comments_anywhere():
    head = "@relation r\n@attribute k {a, '5%'} % or {b}\n@attribute at date \"dd/MM/yyyy'T'HH\"\n"
    table = bc.read_table(head + "@data % rows\na,01/02/2024T09 % first\n'5%',?\n")
    assert (list(table.frame["k"]), table.notes) == (["a", "5%"], ())
    assert table.frame["at"][0] == pd.Timestamp("2024-02-01 09:00")
    assert (
        "do not fit the declared format" in bc.read_table(head + "@data\na,2024-02-01\n").notes[0]
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ARFF + "1.5,South", "Line 13 of the ARFF file has 2 values for 4 attributes"),
        (ARFF + "{9 1}", "Line 13 of the ARFF file is cut off or damaged"),
        (ARFF.partition("@data")[0], "no rows of data"),
        (ARFF.replace("string", "relational"), "Line 5 of the ARFF file is no plain attribute"),
        ('[{"a": 1},\n{"a": 2,}]', "damaged in line 2"),
        ("[]", "holds no table"),
        ("[" * 5_000, "nested too deeply"),
    ],
    ids=range(7),
)
def test_damaged_text_names_its_cause(text, cause):
    with pytest.raises(bc.InputError, match=cause):
        bc.read_table(text.encode())


@pytest.mark.parametrize(
    "text",
    [RECORDS, "".join(f'{{"{k}": 1}}\n' for k in range(8)), ARFF + "{}\n" * 10],
    ids=range(3),
)
def test_the_limit_on_cells_in_text(text, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 50)
    with pytest.raises(bc.InputError, match="the limit is 50 cells"):
        bc.read_table(text.encode())
