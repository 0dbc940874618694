import csv
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

from tests.unit.margin.desk import sawtooth

EXAMPLE = Path(__file__).resolve().parents[3] / "examples" / "margin"


@pytest.fixture
def var(backstop, file):
    curves = file("curves.csv", "Date,10 Yr", *(f"{row['date']},{row['percent']}" for row in sawtooth("2019-03-05")))

    def run(*rows, as_of="2019-03-05", more=("--json",)):
        held = file("held.csv", "member,tenor,dv01", *rows)
        return backstop("var", "--curves", curves, "--sensitivities", held, "--as-of", as_of, *more)

    return run


def figures(ran, *names):
    return [tuple(line[name] for name in ("member", *names)) for line in ran.lines]


def test_it_prints_the_var_of_each_member(var):
    ran = var("B,10 Yr,-250.505", "0042,10\u00a0Yr,1000", "0042,10y,499.99999999999994")
    assert (ran.status, figures(ran, "var")) == (0, [("0042", "15000.00"), ("B", "2505.05")])
    assert "less than the 10 years" in ran.err
    assert "15,000.00" in var("A,10 Yr,1500", more=()).out


def test_one_bad_portfolio_does_not_stop_the_others(var):
    ran = var("A,11 Yr,1000", "B,10 Yr,1000")
    assert (ran.status, figures(ran, "var")) == (2, [("B", "10000.00")])
    assert "error: A: unknown tenor or risk factor 11 Yr" in ran.err


def test_a_what_if_shows_the_var_with_added_trades(var, file):
    trades = file("trades.csv", "member,tenor,dv01", "A,10 Yr,-400", "NEW,10 Yr,5")
    ran = var("A,10 Yr,1000", more=("--what-if", trades, "--json"))
    expected = [("A", "10000.00", "6000.00", "-4000.00"), ("NEW", "0.00", "50.00", "50.00")]
    assert figures(ran, "var", "var_with_trades", "change") == expected


def test_a_what_if_may_be_a_note_by_its_terms(var, file):
    trades = file("trades.csv", "member,security,kind,par,coupon,maturity", "A,N,note,-1000000,0.03,2029-03-05")
    [line] = var("A,10 Yr,1000", more=("--what-if", trades, "--json")).lines
    assert float(line["change"]) == pytest.approx(-10 * 1e6 * (1 - 1.015**-20) / 0.03 / 1e4, abs=0.02)


@pytest.mark.parametrize(
    ("row", "as_of", "more", "cause"),
    [
        ("A,10 Yr,1", "2018-05-01", (), "too little history"),
        ("A,10 Yr,1", "2001-01-01", (), "too little history"),
        ("A,10 Yr,1", "2019-03-13", (), "stale data: the last curve is of 2019-03-05"),
        ("A,10 Yr,1", "5 March", (), "--as-of: '5 March' is not a date"),
        ("A,10 Yr,1", "2019-03-05", ("--confidence", "99"), "write 99.5% as 0.995"),
        ("A,10 Yr,1", "2019-03-05", ("--stress-start", "2018-09-01"), "needs both its start and its end"),
        ("A,10 Yr,1", "2019-03-05", ("--curves", "absent.csv"), "absent.csv: No such file"),
        ("A,10 Yr,much", "2019-03-05", (), "row 2, column C (dv01): 'much' is not a number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(var, row, as_of, more, cause):
    ran = var(row, as_of=as_of, more=more)
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_the_calculator_agrees_with_the_house(backstop):
    names = ("curves", "positions", "sensitivities", "groups", "haircuts")
    flags = [part for name in names for part in (f"--{name}", EXAMPLE / f"{name}.csv")]
    ran = backstop("var", *flags, "--curves", EXAMPLE / "spreads.csv", "--as-of", "2019-02-28", "--json")
    notices = [line["data"] for line in backstop("simulate", "margin-to-default", "--json").lines]
    in_house = [
        (notice["member"], notice["var_charge"]) for notice in notices if notice.get("last_curve") == "2019-02-28"
    ]
    assert len(in_house) == 4
    assert figures(ran, "var") == in_house


def plain_var(files, as_of, dv01s):
    """The rule read literally, sharing no code with the product."""
    curves = {}
    for path in files:
        for row in csv.DictReader(path.read_text().splitlines()):
            day = datetime.strptime(row["Date"], "%m/%d/%y" if "/" in row["Date"] else "%Y-%m-%d").date()
            if row["10 Yr"] and as_of.replace(year=as_of.year - 10) < day <= as_of:
                curves[day] = row
    rows = [curves[day] for day in sorted(curves)]
    losses = [
        sum(Decimal(dv01) * 100 * (Decimal(end[tenor]) - Decimal(start[tenor])) for tenor, dv01 in dv01s.items())
        for start, end in zip(rows, rows[3:], strict=False)
    ]
    var = next(loss for count, loss in enumerate(sorted(losses), 1) if 100 * count >= 99 * len(losses))
    return str(var.quantize(Decimal("0.01"), ROUND_HALF_UP))


@pytest.mark.parametrize("as_of", [date(2010, 10, 13), date(2025, 6, 29)], ids=str)
def test_var_on_the_treasurys_own_files(backstop, file, treasury_files, as_of):
    dv01s = {"6 Mo": "1234.567", "2 Yr": "-45678.91", "10 Yr": "98765.4321", "20 Yr": "-7000"}
    held = file("held.csv", "member,tenor,dv01", *(f"A,{tenor},{dv01}" for tenor, dv01 in dv01s.items()))
    curves = [part for path in treasury_files for part in ("--curves", path)]
    ran = backstop("var", *curves, "--sensitivities", held, "--as-of", as_of, "--json")
    assert figures(ran, "var") == [("A", plain_var(treasury_files, as_of, dv01s))]
