"""Amounts and dates as people write them."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from backstop_files.sheets import date_forms, numbers


def obligations(*amounts, delimiter=","):
    lines = [("member", "receive", "deliver"), *((f"M{n}", f'"{cell}"', "0") for n, cell in enumerate(amounts))]
    return "\n".join(map(delimiter.join, lines))


def dated(*days, title="", heading="date"):
    return f"{title}\nmember,{heading},required\n" + "".join(f'M{n},"{day}",1\n' for n, day in enumerate(days))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("$1,234.56", "1234.56"),
        ("(1,234.56)", "-1234.56"),
        ("($1,234.56)", "-1234.56"),
        ("$ (1,234.56)", "-1234.56"),
        ("-$1,234.56", "-1234.56"),
        ("1,234.56-", "-1234.56"),
        ("\u22121234.5", "-1234.50"),
        ("1.234,56", "1234.56"),
        ("1.234.567", "1234567.00"),
        ("1\u00a0234,5", "1234.50"),
        ("1'234.56 USD", "1234.56"),
        ("1,234", "1234.00"),
        ("12.5000", "12.50"),
        (" $ -   ", "0.00"),
        ("1.25e6", "1250000.00"),
        ("999,999,999,999,999.99", "999999999999999.99"),
    ],
)
def test_amount_is_read_as_meant(read, written, meant):
    assert read(obligations(written), kind="obligations")[0]["receive"] == meant


@pytest.mark.parametrize(
    "written", ["1,23,456", "€5", "5%", "1.5M", "NaN", "--5", "(-5)", "#REF!", "1.23457E+11", "0.001"]
)
def test_what_is_not_an_exact_amount_of_dollars_is_refused(errors, written):
    [error] = errors(obligations(written), kind="obligations")
    assert error.startswith("row 2, column B (receive)") and written in error


@pytest.mark.parametrize(("written", "delimiter", "mark"), [("1.250", ",", "comma"), ("1,250", ";", "point")])
def test_ambiguous_amount_names_the_flag_that_settles_it(read, errors, written, delimiter, mark):
    content = obligations(written, delimiter=delimiter)
    assert f"--decimal {mark} to read 1250" in errors(content, kind="obligations")[0]
    assert read(content, "--decimal", mark, kind="obligations")[0]["receive"] == "1250.00"


@pytest.mark.parametrize(("other", "meant"), [("7,50", "1250.00"), ("7.50", "1.25")])
def test_another_cell_settles_the_decimal_mark(read, other, meant):
    assert read(obligations("1.250", other, delimiter=";"), kind="obligations")[0]["receive"] == meant


def test_cell_against_the_files_decimal_mark_is_taken_for_a_slip(errors):
    [error] = errors(obligations("1,000.00", "2,000.00", "12,50"), kind="obligations")
    assert error.startswith("row 4, column B (receive): 12,50 has a decimal comma")


@pytest.mark.parametrize(
    "top", ["In $ millions\nmember,required", "member,Required ($mm)", "member,required (in millions)"]
)
def test_amounts_said_to_be_in_another_unit_need_the_flag(read, errors, top):
    assert "--unit" in errors(f"{top}\nA,1.25\n")[0]
    assert read(f"{top}\nA,1.25\n", "--unit", "millions") == [{"member": "A", "required": "1250000.00"}]


@pytest.mark.parametrize(("heading", "cell"), [("coupon", "0.0425"), ("coupon", "4.25%"), ("Coupon (%)", "4.25")])
def test_coupon_may_be_in_percent(read, heading, cell):
    [row] = read(f"member,CUSIP,kind,par,{heading},maturity\nA,X,Note,(5),{cell},5/15/34\n", kind="positions")
    assert (row["coupon"], row["kind"], row["par"], row["maturity"]) == ("0.0425", "note", "-5.00", "2034-05-15")


@pytest.mark.parametrize(
    "written",
    [
        *("2018-10-15", "2018/10/15", "2018-10-15 00:00:00", "2018-10-15T16:30:00Z", "20181015", "10152018", "43388"),
        *("10/15/2018", "10/15/18", "10/15/2018 4:30 PM", "15/10/2018", "15.10.2018", "10-15-2018"),
        *("15-Oct-18", "15OCT2018", "Oct. 15, 2018", "15th October 2018", "Monday, October 15, 2018"),
    ],
)
def test_date_is_read_as_meant(read, written):
    assert read(dated(written))[0]["date"] == "2018-10-15"


@pytest.mark.parametrize(
    "days", [["03/04/2019"], ["03/04/2019", "05/06/2019"], ["01/02/2019", "01/03/2019", "01/04/2019"], ["18-10-01"]]
)
def test_ambiguous_dates_are_asked_about_once(errors, days):
    [error] = errors(dated(*days))
    assert error.startswith(f"row 3, column B (date): {days[0]} is ambiguous: give --date-order")


@pytest.mark.parametrize(
    ("content", "flags", "meant"),
    [
        (dated("03/04/2019"), ["--date-order", "dmy"], "2019-04-03"),
        (dated("03/04/2019"), ["--date-order", "mdy"], "2019-03-04"),
        (dated("03/04/2019", "03/14/2019"), [], "2019-03-04"),
        (dated("03/04/2019", "14/04/2019"), [], "2019-04-03"),
        (dated("03/04/2019", title="Run on 03/15/2019"), [], "2019-03-04"),
        (dated("03/04/2019", heading="Date (DD/MM/YYYY)"), [], "2019-04-03"),
        (dated(*(f"03/0{day}/2019" for day in range(4, 9))), [], "2019-03-04"),
        (dated(*(f"0{day}/03/2019" for day in range(4, 9))), [], "2019-03-04"),
        (dated("03/03/2019"), [], "2019-03-03"),
        (dated("1/2/90", "12/31/24"), [], "1990-01-02"),
    ],
)
def test_evidence_or_the_flag_settles_the_order(read, content, flags, meant):
    assert read(content, *flags)[0]["date"] == meant


def test_date_against_the_files_order_is_refused(errors):
    [error] = errors(dated("10/15/2018", "10/16/2018", "17/10/2018"))
    assert error.startswith("row 5") and "not in the order of the other dates" in error


@settings(max_examples=200)
@given(st.integers(-(10**17), 10**17), st.sampled_from([",.", ".,", " ,"]))
def test_any_amount_survives_grouping(cents, marks):
    digits = f"{abs(cents) // 100:,}.{abs(cents) % 100:02}".translate(str.maketrans(",.", marks))
    assert {value * 100 for value in numbers.readings(f"({digits})" if cents < 0 else digits).values()} == {cents}


@settings(max_examples=200)
@given(st.dates(date(1960, 1, 1), date(2059, 12, 31)), st.sampled_from(["%m/%d/%y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y"]))
def test_any_date_survives_an_american_format(day, form):
    assert date_forms.readings(day.strftime(form))["mdy"] == day
