from datetime import date
from decimal import Decimal

import pytest

from backstop.failures import Unusable
from backstop_files.sheets.curves import read_levels, read_market_data, read_quotes


def quotes(path):
    return {(str(day), factor): level for day, factor, level in read_quotes(path)}


def test_the_earlier_layout_has_two_digit_years_a_blank_day_and_gaps(file):
    path = file("old.csv", "Date,1 Mo,30 Yr", "10/12/10,0,3.5", "10/11/10,,", "1/23/90,,8")
    assert quotes(path) == {
        ("2010-10-12", "1 Mo"): 0,
        ("2010-10-12", "30 Yr"): Decimal("3.5"),
        ("1990-01-23", "30 Yr"): 8,
    }


def test_the_later_layout_has_a_tenor_spelt_otherwise(file):
    path = file("new.csv", 'Date,"1 Mo","1.5 Month"', "2025-02-18,4.1,4.2")
    assert read_market_data(path)["rows"][1] == {"date": "2025-02-18", "factor": "1.5 Mo", "percent": "4.2"}


@pytest.mark.parametrize("gap", ["", "N/A", "ND", ".", "-", "#N/A", "\u2014"])
def test_a_gap_is_never_a_zero_yield(file, gap):
    assert quotes(file("gap.csv", "Date,2 Yr,10 Yr", f"2019-03-01,{gap},2.5")) == {("2019-03-01", "10 Yr"): 2.5}


def test_a_column_of_remarks_is_passed_over_aloud(file, capsys):
    assert quotes(file("noted.csv", "Date,10 Yr,Remarks", "2019-03-01,2.5,checked")) == {("2019-03-01", "10 Yr"): 2.5}
    assert "not read: Remarks" in capsys.readouterr().err


def test_a_file_may_have_a_row_for_each_level(file):
    path = file("long.csv", "date,factor,percent", "2019-03-01,MBS spread,0.75%", "2019-03-01,10y,2.5")
    assert quotes(path) == {("2019-03-01", "mbs spread"): 0.75, ("2019-03-01", "10 Yr"): 2.5}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (("Date,10 Yr", "2019-03-01,abc"), r"row 2, column B \(10 Yr\): 'abc' is not a number"),
        (("Date,10 Yr", "2019-03-01,275"), "275 is not a yield or spread in percent"),
        (("Date,10 Yr", ",2.5"), r"row 2, column A \(Date\): the cell is empty"),
        (("Date,10 Yr,10Y", "2019-03-01,2,2"), "a second column for 10 Yr"),
        (("Date,MBS (bp)", "2019-03-01,75"), "levels must be in percent"),
        (("Date,10 Yr", "2019-03-01,"), "there are no yields"),
        (("Date,factor,level", "2019-03-01,10 Yr,2"), "or date, factor and percent"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(file, lines, cause):
    with pytest.raises(Unusable, match=cause):
        read_quotes(file("bad.csv", *lines))


def test_files_may_overlap_only_where_they_agree(file):
    first, same = (file(name, "Date,10 Yr", "2019-03-01,2.50") for name in ("a.csv", "b.csv"))
    assert list(read_levels([first, same])["10 Yr"]) == [date(2019, 3, 1)]
    with pytest.raises(Unusable, match="two different levels for 2019-03-01"):
        read_levels([first, file("c.csv", "Date,10 Yr", "2019-03-01,2.51")])
