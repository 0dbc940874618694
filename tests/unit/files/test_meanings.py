"""Whatever could change an amount's meaning is understood, or stops the load. Nothing else does."""

import os

import pytest

A = {"member": "A", "amount": "500.00"}
PAYMENTS = {"kind": "payments"}


@pytest.mark.parametrize(
    ("heading", "good", "bad", "cause"),
    [
        ("Debit/Credit", "Credit", "Debit", "is a debit"),
        ("DR CR", "CR", "DR", "is a debit"),
        ("D/C", "C", "D", "is a debit"),
        ("+/-", "+", "-", "is a debit"),
        ("CdtDbtInd", "CRDT", "DBIT", "is a debit"),
        ("Type", "Incoming wire", "Outgoing wire", "is a debit"),
        ("Status", "Settled", "Rejected", "has not settled"),
        ("Payment status", "", "Pending", "has not settled"),
        ("Outcome", "Completed", "Cancelled", "has not settled"),
        ("Cleared?", "Y", "N", "has not settled"),
        ("Status", "Booked", "Returned - account closed", "was returned"),
        ("Reversed", "no", "yes", "was returned"),
        ("Returned on", "", "2019-06-10", "was returned"),
        ("Is credit", "true", "false", "is a debit"),
        ("Status at bank", "Settled", "Not settled", "has not settled"),
        ("Currency of payment", "USD", "NGN", "is not in US dollars"),
        ("Ccy", "usd.", "EUR", "is not in US dollars"),
        ("Currency", "US$", "XOF", "is not in US dollars"),
        ("", "USD", "GBP", "is not in US dollars"),
    ],
)
def test_row_that_is_no_receipt_is_named_and_not_read(console, save, heading, good, bad, cause):
    path = save(f"Member,{heading},Amount\nA,{good},500\nB,{bad},700\n")
    ran = console("import", "payments", path, "--dry-run", "--json")
    assert (ran.status, ran.lines) == (0, [A]) and f"row 3: not a receipt: it {cause}" in ran.err


@pytest.mark.parametrize("headings", ["Amount Debit,Amount Credit", "Debit,Credit", "Money out,Money in", "Dr,Amount"])
def test_debits_in_a_column_of_their_own_are_not_receipts(read, headings):
    assert read(f"Member,{headings}\nA,,500\nB,200,\nTotal,200,500\n", **PAYMENTS) == [A]


@pytest.mark.parametrize(
    ("heading", "cell"), [("Status", "Stage 4"), ("Direction", "X"), ("Notes", "Returned on Monday")]
)
def test_word_that_is_not_understood_waits_for_a_flag(read, errors, heading, cell):
    content = f"Member,Amount,{heading}\nA,500,{cell}\nB,1,{'fine' if heading == 'Notes' else 'Received'}\n"
    [error] = errors(content, **PAYMENTS)
    assert error.startswith("row 2, column C") and f"--counts '{cell}'" in error
    assert (
        read(content, "--counts", cell, **PAYMENTS)[0] == read(content, "--ignore-column", heading, **PAYMENTS)[0] == A
    )


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Bank", "Euro Bank"),
        ("Name", "Million Partners"),
        ("Notes", "First half of the $1 million"),
        ("Note", "Short and will return our call"),
        ("Comment", "short"),
        ("Notes", "Awaiting the desk's sign-off"),
        ("State", "OR"),
        ("Fee", "25.00"),
        ("Type", "Wire"),
        ("Original currency", "EUR"),
        ("Member status", "Pending"),
    ],
)
def test_harmless_column_is_passed_over(read, heading, cell):
    assert read(f"Member,Amount,{heading}\nA,500,{cell}\n", **PAYMENTS) == [A]


@pytest.mark.parametrize(("heading", "cell"), [("Currency", "EUR"), ("Status", "Cancelled"), ("Dr/Cr", "Dr")])
def test_other_kinds_stop_at_such_a_row(read, errors, heading, cell):
    [error] = errors(f"Member,Required,{heading}\nA,5,{cell}\n")
    assert error.startswith("row 2, column C") and "--ignore-column" in error
    assert read("Member,Required,Status\nA,5,Under review\n") == [{"member": "A", "required": "5.00"}]


def test_short_position_is_not_read_as_long(errors):
    content = "member,security,kind,market value,Long/Short\nA,X,mbs,5,Long\nA,Y,mbs,5,Short\n"
    assert "write the amount with its sign" in errors(content, kind="positions")[0]


def test_collateral_that_would_be_left_out_waits_for_a_flag(read, errors):
    content = 'Member,Cash,Treasuries\nA,"1,000","160,000"\n'
    assert "--column 'securities=Treasuries'" in errors(content, kind="collateral")[0]
    assert read(content, "--column", "securities=Treasuries", kind="collateral")[0]["securities"] == "160000.00"
    harmless = "Member,Account no,Cash,Securities,Total,Haircut\nA,1234,1,2,3,0.02\n"
    assert read(harmless, kind="collateral") == [{"member": "A", "cash": "1.00", "securities": "2.00"}]


WORDINGS = [
    "$ in 000s",
    "(000s omitted)",
    "USD '000",
    "US$000",
    "x1,000",
    "in $K",
    "kUSD",
    "Figures in thousands",
    "Unit: 1000",
]
PLACES = [
    '"{}"\nMember,Amount\nA,0.5\n',
    'Member,Amount\nA,0.5\n"{}"\n',
    'Member,Amount\nA,0.5\nTotal,0.5\n"{}"\n',
    'Member,Amount,"{}"\nA,0.5,\n',
]


@pytest.mark.parametrize("wording", WORDINGS)
def test_unit_waits_for_the_flag_wherever_it_stands(read, errors, wording):
    for place in PLACES:
        assert "--unit" in errors(place.format(wording), **PAYMENTS)[0], place
        assert read(place.format(wording), "--unit", "thousands", **PAYMENTS) == [A], place


def test_column_of_units_must_agree_with_the_flag(read, errors):
    assert read("Member,Amount,Unit\nA,0.5,K\n", "--unit", "thousands", **PAYMENTS) == [A]
    assert errors("Member,Amount,Unit\nA,0.5,K\nB,1,MM\n", "--unit", "thousands", **PAYMENTS)[0].startswith("row 3")


@pytest.mark.parametrize("top", ["Receipts in EUR\nMember,Amount", "Member,Amount (€)", "Currency,GBP\nMember,Amount"])
def test_currency_above_the_amounts_is_seen(errors, top):
    assert "not in US dollars" in errors(f"{top}\nA,500\n", **PAYMENTS)[0]


def test_sum_in_a_note_is_no_unit(read):
    assert read("Member,Amount\nA,500\nTotal,500\nB will send $5 million tomorrow\n", **PAYMENTS) == [A]


def test_abbreviated_id_is_refused_and_a_cusip_is_not(read, errors):
    assert len(errors("Member,Amount,Reference\n1.23457E+11,5,2.02303E+15\n", **PAYMENTS)) == 2
    assert read("Member,Amount,Reference\nA,500,91282E109\n", **PAYMENTS) == [A | {"reference": "91282E109"}]


def test_stray_quotes_do_not_swallow_rows_and_a_line_break_is_allowed(read, errors):
    [error] = errors('Member,Amount,Reference\nA,5,"R1\nB,7,R2\nC,9,R3"\n', **PAYMENTS)
    assert error.startswith("row 2, column C") and "takes in the next 2 lines" in error
    assert read('Member,Amount,Address\nA,500,"55 Water St\nNew York, NY, USA"\n', **PAYMENTS) == [A]


def test_comma_inside_an_amount_is_refused_or_warned_of(read, errors, console, save):
    content = "Member,Amount,Reference\nA,1,250\nB,500,R2\n"
    assert "1,250 may be one amount" in errors(content, **PAYMENTS)[0]
    assert read(content, "--delimiter", "comma", **PAYMENTS)[0]["reference"] == "250"
    ran = console("import", "payments", save("Member,Amount,Reference\nA,1,250\n"), "--dry-run")
    assert ran.status == 0 and "1,250 may be one amount" in ran.err


def test_missing_column_is_not_blamed_on_a_flag(errors):
    assert [error[:24] for error in errors("Member,Amount Due\nA,5\n", **PAYMENTS)] == ["row 1, column B (Amount "]


def test_limits_are_named(errors, save, monkeypatch):
    assert errors("member,required\n" + "x" * (2**20 + 1)) == ["row 2: the line is longer than the limit of 1 MB"]
    assert "more rows than the limit of 3,000,000" in errors("\n" * 3_000_001)[0]
    assert "more columns than the limit of 16,384" in errors("member,required\n" + "," * 16_384)[0]
    assert errors("member,required\n" + "x" * 2**18) == ["row 2: a cell is longer than the limit of 128 KB"]
    os.truncate(path := save(""), 256 * 2**20 + 1)
    assert "larger than the limit of 256 MB" in errors(path)[0]
    monkeypatch.setattr("backstop_files.limits.MOST_CELLS", 100)
    assert "more cells than the limit of 100" in errors("member,required\n" + "A,1\n" * 50)[0]


STEP = "date: 2018-10-01\n    type: member.admit\n    member: A\n    division: GSD\n"
SCENARIO = f"rulebook: ficc\nsteps:\n  - {STEP}"


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (SCENARIO.replace("    member", "\tmember"), ":5: there is a tab"),
        (SCENARIO.replace("    member", "\u00a0" * 4 + "member"), ":5: there is a non-breaking space"),
        (SCENARIO.replace("rulebook: ", "rulebook:\u00a0"), ":1: there is a non-breaking space"),
        (SCENARIO.replace("  - ", "  -\u00a0"), ":3: there is a non-breaking space"),
        (SCENARIO.replace("member: A", "member: \u00a0A"), ":5: there is a non-breaking space"),
        (f"```yaml\n{SCENARIO}```\n", ":1: this is a Markdown code fence"),
        (f"{SCENARIO}```\n", ":7: this is a Markdown code fence"),
    ],
)
def test_what_a_paste_brings_into_yaml_is_named(console, save, content, told):
    ran = console("simulate", save(content, "scenario.yaml"))
    assert ran.status == 2 and told in ran.err


def test_non_breaking_space_in_a_name_is_only_text(console, save):
    assert console("simulate", save(f"{SCENARIO}    name: First\u00a0Bank\n", "scenario.yaml")).status == 0


def test_scenario_does_not_book_a_payment_that_its_file_returns(console, save):
    save("Member,Amount,Dr/Cr,Reference\nA,5,Cr,FW-91\nA,5,Dr,RTN FW-91\n")
    ran = console(
        "simulate", save(f"{SCENARIO}  - {{type: payment.record, division: GSD, file: file.csv}}\n", "s.yaml")
    )
    assert ran.status == 2 and "row 3: this returns another row" in ran.err
