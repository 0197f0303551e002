"""What the table as a whole says about a row, a code or a date."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from tests.core.reading.test_formats import xlsx
from tests.core.reading.test_values import read


def read_frame(frame, **options):
    return bc.read_table(frame.to_csv(index=False), **options)


def wards(seed, count=48):
    rng = np.random.default_rng(seed)
    amounts = {"people": rng.integers(1_000, 9_000, count), "km2": rng.uniform(1, 20, count)}
    return pd.DataFrame(amounts, [f"Ward {k}" for k in range(count)])


def with_totals(frame, where):
    """Six districts, and the town, under ordinary names."""
    districts = [frame.iloc[k : k + 8] for k in range(0, 48, 8)]
    totals = [part.sum().to_frame(f"Side {k}").T for k, part in enumerate(districts)]
    town = [frame.sum().to_frame("Side by side").T]
    pairs = zip(totals, districts, strict=True)
    if where == "apart":
        return pd.concat([frame, *totals, *town])
    if where == "above":
        return pd.concat(town + [part for pair in pairs for part in pair])
    return pd.concat([part for pair in pairs for part in pair[::-1]] + town)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("where", ["above", "below", "apart"])
def test_a_sum_of_a_run_of_rows_is_a_total_whatever_it_is_called(where, seed):
    frame = with_totals(wards(seed), where).reset_index(names="area")
    frame["homes"] = frame["people"] * 0.4 + frame["km2"] * 30
    frame["density"] = frame["people"] / frame["km2"]
    table = read_frame(frame.round(1))  # so the rounded terms miss their totals a little
    assert list(table.doubtful_rows) == list(frame.index[frame["area"].str.match("Side")] + 2)
    assert "may sum up others" in table.notes[0]


@pytest.mark.parametrize("size", [20, 200, 2_000])
def test_rows_that_add_up_by_chance_are_no_totals(size):
    rng = np.random.default_rng(0)
    skewed = rng.lognormal(5, 1.5, size).astype(int)
    for columns in (
        rng.integers(1, 6, (3, size)),
        rng.poisson(rng.lognormal(1, 1, size), (4, size)),
        [skewed, 2 * skewed, 3 * skewed],
        [np.arange(size), 12 * np.arange(size), rng.integers(0, 500, size)],
    ):
        assert read_frame(pd.DataFrame(np.transpose(columns)).add_prefix("c")).doubtful_rows == ()


def test_totals_are_no_codes():
    rows = "".join(f"P{k},{k},{11 + k % 7}\n" for k in range(1, 14))
    sums = "Total,91,185\n"
    table = bc.read_table("who,x,y\n" + (rows + sums) * 2 + rows)
    assert (table.doubtful_rows, table.suspected_codes) == ((15, 29), ())


def test_a_row_unlike_all_others_is_doubtful():
    frame = wards(0).assign(people=lambda table: table["people"] / 9_000).round(2)
    frame.iloc[20] = 2022
    table = read_frame(frame.reset_index(names="area"))
    assert table.doubtful_rows == (22,)
    assert "unlike all others: “Ward 20 2022.0 2022.0”" in table.notes[0]
    frame.iloc[20, 0] = 0.5
    assert read_frame(frame).doubtful_rows == ()


def test_years_under_the_names_are_part_of_the_header():
    rows = "".join(f"T{k},0.{90 - k},{70 - k}.5\n" for k in range(12))
    table = bc.read_table("town,score,life\n,2022,2022\n" + rows)
    assert table.frame.shape == (12, 3)
    assert "Skipped line 2 under the header" in table.notes[0]


def test_several_rows_of_names_are_joined():
    head = ",Hill,Hill,Hill\nDate,Sun (h),Sun (h),Wind\n,,,mean\n,,quality,speed\n"
    table = bc.read_table(head + "".join(f"2024/1/{k},{k}.5,8,{20 - k}\n" for k in range(1, 9)))
    assert table.frame.shape == (8, 4)
    assert ["Sun" in name for name in table.frame] == [False, True, True, False]


def test_the_largest_table_is_the_table():
    box = [["Town", "Homes", "Farms"], ["Town 3", 421, 19], [], ["All towns"]]
    rows = [["Place", "Homes", "Farms"], *([f"Town {k}", 400 + 7 * k, 16 + k] for k in range(9))]
    data = xlsx({"A": box + rows})
    table = bc.read_table(data)
    assert (list(table.frame), len(table.frame)) == (rows[0], 9)
    assert "Skipped rows 1 to 4 above the table" in table.notes[0]
    assert len(bc.read_table(data, header_row=1).frame) == 1


def test_a_code_belongs_to_the_table():
    rng = np.random.default_rng(0)
    ranges = {"school": (8, 21), "test": (1, 36), "income": (0, 90_000), "children": (0, 7)}
    frame = pd.DataFrame({name: rng.integers(*ends, 200) for name, ends in ranges.items()})
    frame.iloc[:20] = [-4, -4, -5, -4]
    frame.iloc[20:25, 3] = -1
    frame["mood"], frame["balance"] = rng.integers(-4, 5, 200), rng.integers(-50, 50, 200)
    table = read_frame(frame)
    assert table.frame.notna().all(axis=None)
    again = read_frame(frame, missing=table.suspected_codes).frame
    assert list(again.count()) == [180, 180, 180, 175, 200, 200]


@pytest.mark.parametrize(
    ("others", "codes", "is_missing"),
    [
        (range(0, 50_000, 999), [-9999], True),
        ([1.5, 7, -3], [-999], True),
        (range(20, 65), [9999, 9999], True),
        (range(5, 200), [999, 999], False),
        (range(20, 65), [9999], False),
        (range(20, 65), [-9, -9], False),
        (range(20, 65), [-200, -200], False),
    ],
)
def test_only_an_unmistakable_code_is_missing_by_default(others, codes, is_missing):
    text = "x\n" + "".join(f"{value}\n" for value in [*others, *codes])
    table, kept = bc.read_table(text), bc.read_table(text, keep_codes=True)
    assert table.suspected_codes == kept.suspected_codes == (str(codes[0]),)
    assert list(table.frame["x"].dropna()) == [*others, *([] if is_missing else codes)]
    assert ("keep the suspected codes" in table.notes[0]) == is_missing
    assert list(kept.frame["x"]) == [*others, *codes]


def test_no_answer_beside_a_scale_is_missing_by_default():
    text = "id,q,party\n1,Agree,Red\n2,Don't know,Don't know\n3,Disagree,Blue\n4,Neutral,Green\n"
    table, kept = bc.read_table(text), bc.read_table(text, keep_codes=True)
    assert list(table.frame["q"].cat.codes) == [2, -1, 0, 1]
    assert table.suspected_codes == kept.suspected_codes == (("q", "Don't know"),)
    assert (table.frame["party"][1], kept.frame["q"][1]) == ("Don't know", "Don't know")


@pytest.mark.parametrize(
    ("name", "offsets"),
    [("date of birth", [-98, -40, -1]), ("x", [-85, -60, -40, -28]), ("x", [-3, 0, 6])],
)
def test_two_digit_years_keep_their_order_and_put_no_birth_in_the_future(name, offsets):
    years = [dt.date.today().year + offset for offset in offsets]
    table = bc.read_table(f"{name},k\n" + "".join(f"13/01/{y % 100:02},1\n" for y in years))
    assert list(table.frame[name].dt.year) == years
    assert f"as {years[0]} to {years[-1]}" in " ".join(table.notes)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_dates_that_a_spreadsheet_half_converted_are_swapped_back(form):
    days = list(pd.date_range("2021-01-01", periods=20, freq="5D"))
    cells = [f"{day:{form}}" if day.day > 12 else f"{day:%Y-%d-%m}" for day in days]
    column, notes = read(cells)
    assert (list(column), "Swapped them back" in notes) == (days, True)
    assert "Check these dates" in read(cells[:5])[1]
    # With a late day among the date cells, they were not converted in error.
    cells = [f"{day:{form}}" if day.day > 20 else f"{day:%Y-%m-%d}" for day in days]
    assert list(read(cells)[0]) == days


def test_serial_numbers_among_dates_are_dates():
    column, notes = read(["2020-01-01", "43861", "43891.5", "43892"])
    assert list(map(str, column[1:3])) == ["2020-01-31 00:00:00", "2020-03-01 12:00:00"]
    assert "“43861” in “x” as a spreadsheet's count of days" in notes
    assert read(["10115", "20095", "60311", "2020-01-01"])[0].sum() == 90_521


def test_a_last_row_with_more_values_than_words_is_data():
    rows = "".join(f"2{k}.10,Name,202{k}-10-10,202{k + 1}-07-10\n" for k in range(5))
    last = "26.04 LTS,Name,2026-04-23,2031-05-29,2036-04-23\n"
    assert len(bc.read_table(f"version,name,released,eol,extended\n{rows}{last}").frame) == 6


def test_a_row_of_units_never_replaces_a_name():
    text = ";;Index;Yearly;Monthly\n;;2015=100;in (%);in (%)\n" + "1991;May;64.0;1.2;0.1\n" * 3
    assert bc.read_table(text).frame.columns[2] == "Index 2015=100"


def test_each_marker_is_named_and_so_is_one_that_is_kept():
    table = bc.read_table("state;change\nMS;.\nNA;0.5\nTX;-\nNM;0.3\nNY;0.2\n")
    notes = " ".join(table.notes)
    assert "“.” as missing" in notes and "“-” as missing" in notes and "Kept “NA”" in notes


@pytest.mark.parametrize("form", ["%Y %b", "%Y-%b", "%Y %B", "%b %Y"])
def test_a_month_s_name_may_stand_on_either_side_of_its_year(form):
    months = pd.date_range("2002-01-01", periods=15, freq="MS")
    text = pd.DataFrame({"month": months.strftime(form), "sales": range(15)}).to_csv(index=False)
    assert bc.read_table(text.encode()).frame["month"].tolist() == months.tolist()
