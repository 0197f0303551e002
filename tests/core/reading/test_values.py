"""How the cells of a column are understood."""

import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest

import beast_core as bc

NAN = np.nan


def read(cells, separator="\t", **options):
    """The cells as column x, and the notes but for the one on the separator."""
    lines = [f"id{separator}x", *(f"{k}{separator}{cell}" for k, cell in enumerate(cells))]
    table = bc.read_table(io.StringIO("\n".join(lines) + "\n"), separator=separator, **options)
    return table.frame["x"], " ".join(table.notes)


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        (["1", "-.5", "+2.", "1e-3", "inf"], [1, -0.5, 2, 0.001, np.inf], ""),
        (["1,5", "-2", ",25", "1,5E2"], [1.5, -2, 0.25, 150], "comma as the decimal mark"),
        (["1,234.5", "2,000", "12"], [1234.5, 2000, 12], "thousands"),
        (["1.234,5", "2.000", "12"], [1234.5, 2000, 12], "thousands"),
        (["1.234.567", "2.000", "12"], [1234567, 2000, 12], "thousands"),
        (["1\u00a0234,5", "2 000", "1'500"], [1234.5, 2000, 1500], "thousands"),
        (["12,34,567", "1,000"], [1234567, 1000], "thousands"),
        (["0,125", "1,234"], [0.125, 1.234], "comma as the decimal mark"),
        (["12%", "3.5 %", "-1%"], [12, 3.5, -1], "without rescaling"),
        (["12%", "0.5", "7%"], [12, 0.5, 7], "one scale"),
        (["$1,200.50", "-$3", "$-4", "($5)"], [1200.5, -3, -4, -5], "as negative"),
        (["3,50 €", "12 €"], [3.5, 12], "“3,50 €”"),
        (["5 kg", "7.5 kg", "0"], [5, 7.5, 0], "“5 kg”"),
        (["−1.5", "２", "3-"], [-1.5, 2, -3], "as negative"),
        (["1.5D+02", '="007"'], [150, 7], ""),
        (["1.5", "2,5", "3.25"], [1.5, 2.5, 3.25], "Both points and commas"),
        (["1", "2", "oops", "4", "5", "<1"], [1, 2, NAN, 4, 5, 0.5], "1 cell missing in “x”"),
        (["1", "2", "10²", "4"], [1, 2, NAN, 4], "“10²”"),
        (["1", "2", "0x1F", "4"], [1, 2, NAN, 4], "“0x1F”"),
        (["5 kg", "300 g", "6 kg", "7 kg"], [5, NAN, 6, 7], "“300 g”"),
    ],
)
def test_numbers(cells, values, note):
    column, notes = read(cells)
    np.testing.assert_array_equal(column, values)
    assert note in notes
    assert note or not notes


@pytest.mark.parametrize(
    "marker", ["NA", "N/A", "NaN", "null", "?", "-", ".", "***", ".a", "#N/A", "#DIV/0!", "#NULL!"]
)
def test_markers_are_missing_however_many(marker):
    column, notes = read([marker] * 9 + ["1.5", "2"])
    np.testing.assert_array_equal(column, [NAN] * 9 + [1.5, 2])
    assert notes == f"Read 9 cells such as “{marker}” as missing in “x”."


@pytest.mark.parametrize("late", ["2.5", "oops", "1,234.5", "NA", "0x10"])
def test_the_whole_column_decides_its_type(late):
    column, _ = read(["7"] * 3000 + [late] + ["7"] * 3000)
    expected = {"2.5": 2.5, "1,234.5": 1234.5}.get(late, NAN)
    np.testing.assert_array_equal(column.iloc[2999:3002], [7, expected, 7])


def test_many_words_keep_a_column_as_text_until_they_are_declared_missing():
    cells = ["1.5", "refused", "2"] * 10
    column, notes = read(cells)
    assert list(column) == cells
    assert "10 cells" in notes
    assert "“refused”" in notes
    assert read(cells, missing=["refused"])[0].sum() == 35


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_doubtful_mark_gets_a_note_and_an_override(cell):
    column, notes = read([cell, "12"], ";")
    assert column[0] == (1.234 if "," in cell else 1234)
    assert "set the decimal mark" in notes
    for mark in ".,":
        column, notes = read([cell, "12"], ";", decimal=mark)
        assert column[0] == (1.234 if mark in cell else 1234)
        assert "set the decimal mark" not in notes


def test_other_columns_settle_a_doubtful_mark():
    assert bc.read_table("a;b\n1.234;0,5\n12;1,5\n").frame["a"][0] == 1234
    assert bc.read_table("a;b\n1,234;0.5\n12;1.5\n").frame["a"][0] == 1234
    column, notes = read(['"1,234"', "12"], ",")
    assert column[0] == 1234
    assert "set the decimal mark" in notes


def test_long_whole_numbers_stay_distinct():
    for gap in ([], ["NA"]):
        column, _ = read([str(2**60), str(2**60 + 1), *gap])
        assert column[1] - column[0] == 1


@pytest.mark.parametrize(
    ("code", "others"),
    [("-999", [1.5, 7, -3]), ("-99.99", [315.7, 317.4]), ("99", [1, 2, 5]), ("9999", [20, 64])],
)
def test_a_kept_code_stays_until_it_is_declared(code, others):
    text = "x,y\n" + "".join(f"{value},1\n" for value in [*others, code, code])
    table = bc.read_table(text, keep_codes=True)
    assert table.frame["x"].iloc[-1] == float(code)
    assert table.suspected_codes == (code,)
    assert f"{code} may be a code for a missing value: 2 cells in “x”" in table.notes[0]
    again = bc.read_table(text, missing=table.suspected_codes, keep_codes=True)
    assert list(again.frame["x"].dropna()) == others
    assert again.suspected_codes == ()


def test_the_sizes_of_a_few_large_regions_are_no_codes():
    small = [105_780, 406_455, 582_625, 729_545, 734_250, 871_460] * 5
    assert suspected([*small, *[9_439_960, 5_996_930] * 50]) == set()
    assert suspected([*small, *[9_000_000] * 50]) == {"9000000"}


def test_a_code_that_is_a_value_elsewhere_is_offered_for_its_column():
    text = "answer,mass\n1,99\n99,70\n3,104\n99,85\n"
    table = bc.read_table(text)
    assert table.suspected_codes == (("answer", "99"),)
    frame = bc.read_table(text, missing=table.suspected_codes).frame
    assert frame.count().to_dict() == {"answer": 2, "mass": 4}


def test_ordinary_extremes_are_not_suspected():
    for cells in (range(100), range(-99, 50), [-9, -7, -2, 4], [80, 95, 99, 60]):
        assert read(cells)[1] == ""


def test_a_code_matches_any_spelling_of_its_number():
    assert read(["-999.0", "-999", "1.5", "-9.99e2"], missing=-999)[0].count() == 1
    assert read(["-99,90", "1,5"], missing=["-99.9"])[0].count() == 1


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2024-01-31", "2024-01-31"),
        ("2024/1/31", "2024-01-31"),
        ("31.01.2024 14:05", "2024-01-31 14:05"),
        ("1/31/2024 2:05:09 PM", "2024-01-31 14:05:09"),
        ("1/31/2024 12:05 AM", "2024-01-31 00:05"),
        ("31-Jan-24", "2024-01-31"),
        ("31JAN2024:14:05:00", "2024-01-31 14:05"),
        ("Wednesday, January 31, 2024", "2024-01-31"),
        ("2024-01-31T14:05:09.25Z", "2024-01-31 14:05:09.25+00:00"),
        ("2024-01-31 14:05+05:30", "2024-01-31 14:05+05:30"),
        ("2024/01/26 3:04:05 PM GMT+1", "2024-01-26 15:04:05+01:00"),
        ("2024/01/26 3:04:05\u202fp.m. GMT-5", "2024-01-26 15:04:05-05:00"),
        ("2024/01/26 3:04:05 PM GMT+5:30", "2024-01-26 15:04:05+05:30"),
        ("2024/01/26 3:04:05 PM EST", "2024-01-26 15:04:05"),
        ("2024/01/02", "2024-01-02"),
        ("2024-01-26 10:30.5", "2024-01-26 10:30:30"),
        ("31.01.2024 24:00", "2024-02-01"),
        ("3. März 2024", "2024-03-03"),
        ("1st Sept. 2024", "2024-09-01"),
        ("2024年1月2日", "2024-01-02"),
        ("Oct 2024", "2024-10-01"),
        ("1492-10-12", "1492-10-12"),
        ("2024-02", "2024-02-01"),
        ("2024M02", "2024-02-01"),
        ("2024-Q3", "2024-07-01"),
    ],
)
def test_dates(cell, moment):
    column, _ = read([cell, "NA", cell])
    assert column[0] == pd.Timestamp(moment)
    assert pd.isna(column[1])


def test_the_order_of_day_and_month():
    column, notes = read(["01/02/2024", "03/04/2024"])
    assert column[0].month == 1
    assert "set the order of dates" in notes
    column, notes = read(["01/02/2024", "03/04/2024"], day_first=True)
    assert (column[0].month, notes) == (2, "")
    column, notes = read(["01/02/2024"] * 500 + ["13/04/2024"])
    assert (column[0].month, notes) == (2, "Read the dates in “x” day first.")
    column, notes = read(["01/02/2024", "13/04/2024", "04/13/2024"])
    assert column[0] == "01/02/2024"
    assert "some dates are day-first" in notes


@pytest.mark.parametrize("cell", ["2024-01-26 99:00", "2024-02-30 10:00", "2024-01-26 24:30"])
def test_an_impossible_date_is_missing_and_named(cell):
    column, notes = read(["2024-01-25 10:00", cell, "2024-01-27 10:00", "2024-01-28 10:00"])
    assert column.isna().tolist() == [False, True, False, False]
    assert f"holding no date, such as “{cell}”" in notes


def test_times_of_two_parts_share_their_units():
    column, notes = read(["10:30", "10:30.5", "10:31"])
    assert list(column) == [dt.time(0, 10, 30), dt.time(0, 10, 30, 500_000), dt.time(0, 10, 31)]
    assert "as minutes and seconds" in notes


def test_several_zones_become_utc():
    column, notes = read(["2024-03-31 01:30+01:00", "2024-03-31 03:30+02:00"])
    assert column[1] - column[0] == pd.Timedelta(hours=1)
    assert "UTC" in notes


def test_times_and_durations():
    assert list(read(["9:05", "11:30:15 PM"])[0]) == [dt.time(9, 5), dt.time(23, 30, 15)]
    assert list(read(["1:00:00", "36:30:00"])[0] / pd.Timedelta(hours=1)) == [1, 36.5]
    column, notes = read(["59:30", "1:02:00"])
    assert list(column / pd.Timedelta(minutes=1)) == [59.5, 62]
    assert "minutes and seconds" in notes


@pytest.mark.parametrize(
    ("cells", "missing"),
    [
        (["male", "female", "NA", ""], 2),
        (["+", "-", "+", "-"], 0),
        (["None", "Some", "Lots"], 0),
        (["1.2.10", "2.0.11"], 0),
        (["2bbl", "mpfi", "4bbl", "idi"], 0),
    ],
)
def test_text_stays_text(cells, missing):
    column, notes = read(cells)
    assert list(column.dropna()) == cells[: len(cells) - missing]
    assert missing or not notes


def test_among_country_codes_na_stays_with_a_note():
    column, notes = read(["NA", "DE", "FR", "US"])
    assert list(column) == ["NA", "DE", "FR", "US"] and notes.startswith("Kept “NA” as a value")


def test_an_order_can_be_given():
    column, _ = read(["II", "I", "IV"], ordered={"x": ["I", "II", "III", "IV"]})
    assert list(column.cat.codes) == [1, 0, 3]
    with pytest.raises(bc.InputError, match="lacks “IV”"):
        read(["II", "I", "IV"], ordered={"x": ["I", "II"]})


def test_spellings_of_one_word():
    assert read(["cafe\u0301", "café", "tea"])[0].nunique() == 2
    assert "“Male” and “male”" in read(["Male", "male", "female"])[1]


@pytest.mark.parametrize(
    "spell",
    [
        lambda k: f"{k + 1} Jan 2024",
        lambda k: f"{k}:30",
        lambda k: f"{2 * k}:30:00",
        lambda k: "TRUE" if k > 11 else "FALSE",
        lambda k: "yes" if k > 11 else "no",
        lambda k: ["Low", "Medium", "High"][k // 8],
    ],
)
def test_what_is_read_can_be_tested_in_its_order(spell):
    column, _ = read([*map(spell, range(24)), "NA"])
    result = bc.max_bet(column, [*range(24), 0], depth=1, rng=0)
    assert result.n == 24
    assert result.pvalue < 0.01
    assert column.iloc[[0, 23]].is_monotonic_increasing


def test_long_columns_give_their_notes_in_order():
    table = bc.read_table("a,b,c\n" + "1.5,?,x\n?,2,y\n" * 25_000)
    assert table.frame.count().to_dict() == {"a": 25_000, "b": 25_000, "c": 50_000}
    assert "(25,000 in “a” and 25,000 in “b”)" in table.notes[0]


def test_the_frame_can_be_edited():
    frame = bc.read_table("a,b\n1,0.5\n2,1.5\n3,2.5\n").frame
    frame.loc[0] = [7, 7.5]
    assert frame.to_dict("list") == {"a": [7, 2, 3], "b": [7.5, 1.5, 2.5]}


def suspected(cells):
    return set(bc.read_table("x\n" + "".join(f"{cell}\n" for cell in cells)).suspected_codes)


@pytest.mark.parametrize(
    ("others", "codes"),
    [
        ([8.1, 12.4, -1.5, 15.2, 19.6, 23.3], [-200, -200]),
        (range(2, 1_500, 7), [-200] * 3),
        (range(18, 90), [-1] * 3),
        (range(18, 90), [555] * 3),
        (range(11), [77, 88, 99]),
        ([1, 2, 3, 4, 5] * 3, [9, 9]),
        ([29, 34, 45, 51, 62], [888_888, 988_888, 999_999]),
        ([20, 35, 38, 42], [-66, -77, -88]),
        ([0.5, 3, 7, 20], [-999, 999]),
        (np.arange(30_000) / 1_000, [-200, -200]),
    ],
)
def test_codes_are_suspected_by_where_they_lie(others, codes):
    assert suspected([others[0], *codes, *others[1:]]) == set(map(str, codes))


@pytest.mark.parametrize("size", [30, 300, 20_000])
def test_honest_ages_counts_and_doses_raise_nothing(size):
    rng = np.random.default_rng(0)
    kinds = [
        lambda: rng.integers(18, 100, size),
        lambda: rng.normal(45, 18, size).clip(0, 99).astype(int),
        lambda: 18 + rng.lognormal(1, 0.9, size).astype(int),
        lambda: rng.poisson(rng.choice([0.3, 2, 70]), size),
        lambda: rng.negative_binomial(0.5, 0.1, size),
        lambda: rng.poisson(60, size) * (rng.random(size) < 0.6),
        lambda: np.resize([0, 1, 10, 100, 1_000], size),
    ]
    columns = {f"c{j}": kinds[j % len(kinds)]() for j in range(7 if size > 300 else 140)}
    assert bc.read_table(pd.DataFrame(columns).to_csv(index=False)).notes == ()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["<0.05", "0.07", "<0.05", "5", ">8"], [0.025, 0.07, 0.025, 5, 8.1]),
        (["< 0,5", "0,5", "≥ 20", "20"], [0.25, 0.5, 21, 20]),
        (["<LOD", "<LOD", "bdl", "0.3", "0.5"], [0.15, 0.15, 0.15, 0.3, 0.5]),
        (["-3", "<-5", "0"], [-3, -5.1, 0]),
    ],
)
def test_a_reading_beyond_a_limit_ranks_beyond_the_measured_ones(cells, values):
    column, notes = read(cells)
    assert list(column) == values
    assert "below every measured value" in notes
    assert "different limits" not in notes
    assert "uncertain" not in notes


def test_several_limits_tie_and_can_be_left_out():
    cells = ["<0.05", "<0.1", "0.07", "0.1", "0.3"]
    column, notes = read(cells)
    assert list(column) == [0.025, 0.025, 0.07, 0.1, 0.3]
    assert "different limits in “x”, such as “<0.05” and “<0.1”" in notes
    assert "lie beyond a limit, such as “<0.1”" in notes
    np.testing.assert_array_equal(read(cells, missing=["<0.1"])[0], [0.025, NAN, 0.07, 0.1, 0.3])


def test_the_number_for_a_limit_is_no_missing_code():
    assert suspected([*range(1, 9), *[">500"] * 4]) == set()


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        (
            ["352 p", "97p", "143.9#", "12*", "7 (e)", "1", "2"],
            [352, 97, 143.9, 12, 7, 1, 2],
            "5 cells",
        ),
        (["5k", "1", "2", "3bn", "4", "6", "7"], [NAN, 1, 2, NAN, 4, 6, 7], "2 cells missing"),
        (["10,-", "11,50", "1.250,–"], [10, 11.5, 1250], "comma as the decimal mark"),
        (["10.-", "11.50"], [10, 11.5], ""),
        (["1.016", "713", "2.205"], [1016, 713, 2205], "read as thousands"),
        (["1.016", "1713", "2.205"], [1.016, 1713, 2.205], "read with decimals"),
        (["1.2023", "1.1987", "1.2011"], [1.2023, 1.1987, 1.2011], ""),
        (["45296", "45299"], [45296, 45299], ""),
    ],
)
def test_flags_prices_and_thousands_between_semicolons(cells, values, note):
    column, notes = read(cells, ";")
    np.testing.assert_array_equal(column, values)
    assert note in notes
    assert note or not notes


def test_day_numbers_under_the_name_of_a_date_are_noted():
    assert "count of days" in bc.read_table("visit date,x\n45296,1\n45299,2\n").notes[0]


@pytest.mark.parametrize("form", ["{:02}.{}", "{}.{}"])
def test_a_month_with_a_point(form):
    months = pd.date_range("2023-10", periods=6, freq="MS")
    assert list(read([form.format(m.month, m.year) for m in months])[0]) == list(months)


@pytest.mark.parametrize(
    "scale",
    [
        "Extremely dissatisfied|Somewhat dissatisfied|Neither satisfied nor dissatisfied|Satisfied",
        "Not at all likely|Not so likely|Somewhat likely|Very likely|Extremely likely",
        "Strongly disagree|Disagree|Neutral|Agree|Strongly agree",
        "Never|Once a month|A few times a week|Every day",
        "Almost never|Sometimes|Most of the time",
        "1 - Poor|2|3|10 - Excellent",
        "1. < HS Grad|2. HS Grad|3. Some College",
        "Under 18|18-29|30 to 44|> 60",
        "$0 - $9,999|$10,000 - $24,999|$150,000+",
        "0|1|2|3|4|5+",
    ],
)
def test_scales_and_bands_are_ordered(scale):
    levels = scale.split("|")
    column, notes = read(levels[::-1] + levels[1:3] * 20)
    assert (list(column.cat.categories), column.cat.ordered) == (levels, True)
    assert column.notna().all()
    assert "as ordered" in notes


@pytest.mark.parametrize(
    "words", ["1-2 years|6-12 months|3-5 years", "2-1|0-3|1-1", "north|very north|south"]
)
def test_words_without_one_order_stay_text(words):
    assert list(read(words.split("|"))[0].astype(str)) == words.split("|")
    assert bc.column_kind(read(words.split("|") * 2)[0]) == "category"


def test_a_scale_with_a_way_out_says_how_to_order_it():
    cells = ["Agree", "Disagree", "Strongly agree", "Not sure"]
    assert "once you add “Not sure” to the missing codes" in read(cells)[1]
    assert read(cells, missing=["Not sure"])[0].cat.ordered


def test_tick_boxes_are_true_or_false():
    table = bc.read_table("id,Car,Side - Corn,ok,remark\n1,Car,,x,\n2,,Corn,,late\n3,Car,,x,\n")
    assert list(table.frame.iloc[1]) == [2, False, True, False, "late"]
    assert "“Car”, “Side - Corn” and “ok” as tick boxes" in table.notes[0]


@pytest.mark.parametrize("marks", ["xXxx", "1111"])
def test_a_tick_may_be_a_one_or_in_either_case(marks):
    column, notes = read(["", *marks])
    assert (list(column), column.dtype) == ([False, True, True, True, True], bool)
    assert "as tick boxes" in notes


@pytest.mark.parametrize("cells", [["1", "", "1"], ["1"] * 200 + ["", "2"], ["1"] * 9 + ["NA"]])
def test_other_ones_stay_numbers(cells):
    assert read(cells)[0].dtype == float


@pytest.mark.parametrize("labels", ["1. Yes|2. No", "1 Male|2 Female", "1st|2nd|3rd", "1 Low|2 Ok"])
@pytest.mark.parametrize("copies", [2, 30])
def test_a_numbered_label_is_no_number_with_a_unit(labels, copies):
    cells = labels.split("|")[:1] * copies + labels.split("|")
    column, notes = read(cells)
    assert (list(column), notes) == (cells, "")


@pytest.mark.parametrize("cells", ["007|7|12", "1|2|3|4|X", "7a|7|8|9", "<5|6|NA", "low|mid|high"])
def test_every_guess_on_a_column_can_be_overruled(cells):
    column, notes = read([*cells.split("|"), ""], as_text=["x"])
    assert (list(column.dropna()), notes) == (cells.split("|"), "")
    assert column.dtype == "str"


@pytest.mark.parametrize(
    "labels", ["1. White|2. Black|3. Asian|4. Other", "1. Never Married|2. Married|3. Widowed"]
)
def test_numbered_codes_have_no_order(labels):
    text = "id,answer\n" + "".join(
        f"{k},{label}\n" for k, label in enumerate(labels.split("|") * 6)
    )
    assert bc.column_kind(bc.read_table(text).frame["answer"]) == "category"
