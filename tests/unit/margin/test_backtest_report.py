from pathlib import Path
from xml.etree.ElementTree import parse

import pytest

from backstop_views.risk.kupiec import kupiec
from tests.unit.margin.desk import sawtooth

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture
def backtest(backstop, file):
    """VaR is 10 bp throughout. One day's yield is 3.35% and not 3.10%, so one long and one short loss exceed it."""
    levels = {row["date"]: row["percent"] for row in sawtooth("2019-03-05", 600)} | {"2019-02-04": "3.35"}
    curves = file("curves.csv", "Date,10 Yr", *(f"{day},{percent}" for day, percent in levels.items()))

    def run(*more, rows=("A,10 Yr,1000",)):
        held = file("held.csv", "member,tenor,dv01", *rows)
        return backstop("backtest", "--curves", curves, "--sensitivities", held, *more)

    return run


def test_the_report_gives_coverage_and_each_deficiency(backtest):
    [line] = backtest("--from", "2019-01-04", "--json").lines
    assert (line["days"], line["to"], line["coverage"]) == (40, "2019-02-28", "0.975000")
    assert line["deficiencies"] == [
        {"date": "2019-01-30", "var": "10000.00", "loss": "35000.00", "deficiency": "25000.00"}
    ]
    assert (line["kupiec"]["days"], line["kupiec_non_overlapping"]["days"]) == (40, 14)
    assert line["lowest_trailing_coverage"] is None


def test_the_worst_twelve_months_are_found(backtest):
    [line] = backtest("--from", "2018-01-02", "--to", "2019-01-30", "--json").lines
    assert line["lowest_trailing_coverage"] == {"coverage": f"{260 / 261:.6f}", "to": "2019-01-30"}


def test_the_chart_marks_each_deficiency_and_takes_no_name_for_markup(backtest, tmp_path):
    ran = backtest(
        "--from", "2019-01-04", "--chart", tmp_path / "c.svg", rows=("<A&>,10 Yr,1000", "B,10 Yr,-1", "C,10 Yr,0")
    )
    chart = parse(tmp_path / "c.svg")
    assert (ran.status, "97.50%" in ran.out) == (0, True)
    marks = [title.text for title in chart.iterfind(".//{*}circle/{*}title")]
    assert marks == ["2019-01-30: $25,000.00 short", "2019-02-04: $25.00 short"]
    assert "<A&>" in [text.text for text in chart.iterfind(".//{*}text")]


def test_one_bad_portfolio_does_not_stop_the_others(backtest):
    ran = backtest("--from", "2019-01-04", "--json", rows=("A,11 Yr,1", "B,10 Yr,1"))
    assert (ran.status, [line["member"] for line in ran.lines]) == (2, ["B"])
    assert "A: unknown tenor" in ran.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "give --from"),
        (("--from", "2017-01-03"), "on 2017-01-03, too little history"),
        (("--from", "2019-02-01", "--to", "2019-01-01"), "is before --from"),
        (("--chart", "chart.png"), "should end in .svg"),
    ],
)
def test_bad_input_is_refused_with_its_cause(backtest, flags, cause):
    ran = backtest(*flags)
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_the_kupiec_statistic():
    # -2 ln(0.99^250) = 5.0252, and 2 (5 ln(0.02 / 0.01) + 245 ln(0.98 / 0.99)) = 1.9568.
    assert kupiec(250, 0, 0.99)[2:] == (5.0252, pytest.approx(0.025, abs=1e-4), True)
    assert kupiec(250, 5, 0.99)[2:] == (1.9568, pytest.approx(0.162, abs=1e-3), False)
    assert kupiec(1000, 10, 0.99)[2:] == (0, pytest.approx(1), False)


def test_the_documented_coverage_is_what_the_treasurys_curves_give(backstop, treasury_files):
    held, manual = ROOT / "examples/margin/plain-portfolios.csv", (ROOT / "docs/margin.md").read_text(encoding="utf-8")
    files = "--curves", treasury_files[0], "--sensitivities", held
    ran = backstop("backtest", *files, "--from", "2008-01-01", "--minimum-margin", "--json")
    assert len(ran.lines) == 5
    for line in ran.lines:
        [row] = [text for text in manual.splitlines() if text.startswith(f"| {line['member']} |")]
        model, minimum, deposit = (float(line[name]["coverage"]) for name in ("model", "var_charge", "deposit"))
        assert [row.split(" | ")[place] for place in (1, 4, 5)] == [
            f"{share:.2%}" for share in (model, minimum, deposit)
        ]
        assert minimum >= 0.99 and float(line["var_charge"]["cost"]) <= 0.2
