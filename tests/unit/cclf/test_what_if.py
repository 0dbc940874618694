"""`backstop cclf size`, and the shipped example."""

import pytest

from tests.support.facility import bn
from tests.support.live import ROOT
from tests.support.written import console_on

HEADER = "member,date,receive,deliver,funds_only,family\n"
HISTORY = HEADER + "A,2016-09-12,24,10,,\nA,2016-09-13,18,5,0.5,\nB,2016-09-12,16,30,,\nB,2016-03-11,90,90,,\n"


@pytest.fixture
def console(monkeypatch, capsys):
    return console_on("", monkeypatch, capsys)


@pytest.fixture
def size(console, tmp_path):
    def run(text, *flags):
        (tmp_path / "history.csv").write_text(text)
        return console("cclf", "size", tmp_path / "history.csv", "--unit", "billions", *flags)

    return run


def items(ran, item, *names):
    assert ran.status == 0, ran.err
    return [tuple(line[name] for name in names) for line in ran.lines if line["item"] == item]


def test_history_is_sized_over_its_last_six_months(size):
    ran = size(HISTORY, "--json")

    assert items(ran, "facility", "look_back_start", "aggregate_total") == [("2016-03-14", bn(39))]
    assert items(ran, "member", "member", "regular", "supplemental") == [
        ("A", bn(7.95), bn(18)),
        ("B", bn(7.05), bn(6)),
    ]
    assert items(ran, "component", "member", "percentage", "allocation") == [
        ("A", "60.00", bn(7.2)),
        ("A", "25.00", bn(0.75)),
        ("A", "66.67", bn(12)),
        ("A", "100.00", bn(6)),
    ]


def test_capping_resizes_the_whole_facility(size):
    # At 20: 12 x 20/36 + 0.75, and 2/3 of 20. At 15: 12 x 15/31 + 0.75, and no tier.
    assert items(size(HISTORY, "--json"), "cap", "cap", "total", "aggregate_total") == [
        (bn(20), "20750000000.00", bn(35)),
        (bn(15), "6556451612.90", bn(31)),
    ]
    assert items(size(HISTORY, "--json", "--member", "B", "--cap", bn(50)), "cap", "change") == [("0.00",)]


def test_family_and_overrides_apply(size):
    text = HEADER + "A,2016-09-12,60,1,,F\nB,2016-09-12,40,1,,\nB,2016-09-13,1,1,,F\n"

    ran = size(text, "--json", "--liquidity-percentage", "0.25", "--halved-tiers", "1", "--look-back-end", "2016-12-31")

    [(start, total, tiers)] = items(ran, "facility", "look_back_start", "aggregate_total", "tiers")
    assert (start, total, tiers[0]["ceiling"]) == ("2016-07-01", bn(125), bn(17.5))


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (HISTORY + "A,2016-09-12,25,10,,\n", [], "row 6: there are two different rows for A on 2016-09-12"),
        (HEADER + "A,2016-09-12,1,1,,F\nA,2016-09-13,1,1,,G\n", [], "an earlier row puts A in the family F"),
        (HEADER + "A,2016-09-12,99999999,1,,\n", [], "row 2, column C (receive)"),
        (HISTORY, ["--member", "Z"], "no rows for Z"),
        (HISTORY, ["--cap", "lots"], "--cap"),
        (HISTORY, ["--cap", "-1"], "negative"),
        (HISTORY, ["--look-back-end", "soon"], "--look-back-end"),
        (HISTORY, ["--look-back-end", "2015-01-01"], "the look-back is empty"),
        (HISTORY, ["--liquidity-percentage", "0.5"], "outside the filed range"),
    ],
)
def test_unusable_input_is_named(size, text, flags, cause):
    ran = size(text, *flags)

    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_shipped_history_prints_both_tables(console):
    ran = console("cclf", "size", ROOT / "examples" / "cclf-history.csv", "--member", "C")

    [total] = [line for line in ran.out.splitlines() if line.split()[:2] == ["2", "Aggregate"]]
    assert total.split()[-2:] == ["73,840,000,000.00", "73.84"]
    assert "Table 2: the allocation of C" in ran.out


def test_shipped_example_goes_from_financing_to_payment(console):
    ran = console("simulate", "cclf-default", "--json")

    def total(type, field="amount"):
        return sum(int(line["data"][field].replace(".", "")) for line in ran.lines if line["type"] == type)

    assert ran.status == 0
    assert total("cclf.transaction_opened") == total("cclf.repurchased") == 18 * 10**11
    assert total("loss_allocation.notice") == total("payment.received") == 200 * 10**8
    assert not {"cclf.shortfall", "cclf.lapse", "payment.overdue"} & {line["type"] for line in ran.lines}


@pytest.mark.parametrize(
    ("first", "second", "column"),
    [
        (("A", "ALPHA"), ("B", "Alpha"), "F (family)"),
        (("A", "Al pha"), ("B", "Alpha"), "F (family)"),
        (("A", "Big Bank"), ("B", "big bank"), "F (family)"),
        (("Bank A", ""), ("BANK A", ""), "A (member)"),
        (("Bank A", ""), ("BankA", ""), "A (member)"),
    ],
)
def test_names_that_differ_only_by_case_or_spacing_are_refused(size, first, second, column):
    ran = size(HEADER + "".join(f"{member},2016-09-12,20,1,,{family}\n" for member, family in (first, second)))

    assert (ran.status, ran.out) == (2, "")
    assert f"row 3, column {column}" in ran.err
    assert "ambiguous" in ran.err


def test_one_spelling_is_one_family_and_a_total_can_be_decided_on(size):
    history = HEADER + "A,2016-09-12,31,1,,Alpha\nB,2016-09-12,12,1,,Alpha\nalpha,2016-09-12,5,1,,\n"

    assert items(size(history, "--json"), "facility", "aggregate_total") == [(bn(31 + 12 + 15),)]
    assert items(size(history, "--json", "--aggregate-total", bn(60)), "facility", "by_decision") == [(bn(2),)]
