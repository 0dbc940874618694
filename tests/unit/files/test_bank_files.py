"""Reading ISO 20022 and BAI2, with no house."""

import os
import re
from pathlib import Path

import pytest
from lxml import etree

from tests.support.bank_files import bai2, balances, camt, detail, entry, pacs_004, pacs_008, summary, uetr
from tests.support.live import ROOT

BANK = {"kind": "bank"}
SAMPLES = sorted([*(ROOT / "examples/bank").iterdir(), ROOT / "examples/walk/statement.xml"])
SCHEMAS = Path(os.environ.get("BACKSTOP_ISO20022_SCHEMAS", ROOT.parent / "shared/bank/xsd"))
ENTRIES = entry("10.50", "R1", detail("LA-000001")) + entry("4", "R2", way="DBIT")
STATEMENT = camt(balances("-1", "5.50") + summary(2, "14.50") + ENTRIES)
USUAL = {"currency": "USD", "direction": "credit", "status": "booked", "reversal": False}
LINES = [
    USUAL | {"amount": "10.50", "reference": "R1", "text": "LA-000001"},
    USUAL | {"amount": "4.00", "direction": "debit", "reference": "R2", "text": ""},
]
SAVED = {
    "as sent": STATEMENT,
    "version 2": re.sub("<Sts><Cd>(....)</Cd>", r"<Sts>\1", STATEMENT.replace("001.08", "001.02")),
    "no namespace": re.sub(' xmlns="[^"]*"', "", STATEMENT),
    "prefixes": re.sub(r"<(/?)(?=[A-Z])", r"<\1n:", STATEMENT).replace("xmlns=", "xmlns:n="),
    "in an envelope": STATEMENT.replace("<Document", "<Message><AppHdr><Fr/></AppHdr><Document") + "</Message>",
    "a mark and a blank line": "\ufeff\r\n" + STATEMENT,
    "utf-16": STATEMENT.encode("utf-16"),
    "cp1252": STATEMENT.replace("<Id>053", "<Id>Société").encode("cp1252"),
    "padding and comments": STATEMENT.replace(">10.50<", ">\n 10.<!-- x -->500 <").replace(
        "<Sts>", "<Own>1</Own><Sts>"
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_statement_gives_its_transactions_however_it_is_saved(read, name):
    assert read(SAVED[name], **BANK) == LINES


@pytest.mark.parametrize("kind", ["052", "053", "054"])
def test_every_statement_is_read(read, kind):
    assert read(camt(ENTRIES, "", ENTRIES, kind=kind), **BANK) == LINES * 2


def brief(lines):
    return [(line["amount"], line["direction"], line["reference"]) for line in lines]


@pytest.mark.parametrize(
    ("first", "second", "meant"),
    [
        ({"amount": "7"}, {"amount": "3"}, [("7.00", "credit", "a"), ("3.00", "credit", "b")]),
        ({"amount": "12"}, {"amount": "2", "way": "DBIT"}, [("12.00", "credit", "a"), ("2.00", "debit", "b")]),
        (
            {"amount": "7", "way": "DBIT"},
            {"amount": "3", "way": "DBIT"},
            [("7.00", "credit", "a"), ("3.00", "credit", "b")],
        ),
        ({"amount": "7"}, {"amount": "3.25"}, [("10.00", "credit", "R")]),
        ({"amount": "7"}, {"amount": "3", "currency": "EUR"}, [("10.00", "credit", "R")]),
        ({"amount": "10"}, {}, [("10.00", "credit", "R")]),
    ],
)
def test_entry_is_split_only_into_details_that_sum_to_it(read, first, second, meant):
    assert brief(read(camt(entry("10", "R", detail(ref="a", **first), detail(ref="b", **second))), **BANK)) == meant


def test_indicator_gives_a_reversals_direction_and_pending_is_no_part_of_the_balance(read):
    entries = entry("3", "R1", way="DBIT", reversal=True) + entry("9", "R2", status="PDNG")
    lines = read(camt(balances("5", "2") + entries), **BANK)
    assert [(line["direction"], line["reversal"], line["status"]) for line in lines] == [
        ("debit", True, "booked"),
        ("credit", False, "pending"),
    ]


def test_fedwire_payment_is_a_credit_and_its_return_a_debit(read):
    wire = USUAL | {"amount": "25.00", "reference": uetr(1)}
    assert read(pacs_008("25", uetr(1), "LA-000002"), **BANK) == [wire | {"text": "LA-000002"}]
    assert read(pacs_004("25", uetr(1)), **BANK) == [wire | {"direction": "debit", "reversal": True, "text": ""}]


RECORDS = [
    "16,195,1050,V,190614,0900,W1,,PAID 06/14/19, A/C 5/",
    "88,OBI=LA-000001/ALPHA",
    "16,495,400,S,100,200,100,W2,C/2/",
    "16,890,,,,,A MESSAGE",
    "16,566,7,D,2,0,3,1,4/",
    "88,W3,,BACK",
    "16,195,1,0,W4/",
    "88,ONLY TEXT, HERE",
]
BAI2 = bai2(*RECORDS, account="03,7700112233,USD,010,100,,/\n88,015,744,,,/", stated=844)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "   \r\n"])
def test_bai2_minds_continuations_slashes_and_funds_types(read, ending):
    lines = read(BAI2.replace("\n", ending), **BANK)
    assert brief(lines) == [
        ("10.50", "credit", "W1"),
        ("4.00", "debit", "W2"),
        ("0.07", "debit", "W3"),
        ("0.01", "credit", "W4"),
    ]
    assert [line["text"] for line in lines] == [
        "PAID 06/14/19, A/C 5 OBI=LA-000001/ALPHA",
        "",
        "BACK",
        "ONLY TEXT, HERE",
    ]
    assert [line["reversal"] for line in lines] == [False, False, True, False]


def test_bai2_amounts_are_in_the_currencys_smallest_unit(read):
    [line] = read(bai2("16,195,500,0,W1,,/", account="03,1,JPY,,,,/"), **BANK)
    assert (line["amount"], line["currency"]) == ("500.00", "JPY")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (STATEMENT.replace(">5.50<", ">5.51<"), "the closing balance is given as 5.51, and comes to 5.50"),
        (STATEMENT.replace("14.50", "14.00"), "the sum of the entries is given as 14.00, and comes to 14.50"),
        (pacs_008("25", uetr(1), "").replace("<NbOfTxs>1", "<NbOfTxs>2"), "transactions is given as 2, and comes to 1"),
        (pacs_008("25", uetr(1), "").replace("<SttlmInf>", "<CtrlSum>26</CtrlSum><SttlmInf>"), "given as 26"),
        (BAI2.replace(",1050,", ",1051,"), "the account's control total is given as 2,302, and comes to 2,303"),
        (BAI2.replace("99,2302", "99,2300"), "the file's control total is given as 2,300"),
        (
            BAI2.replace("88,OBI=LA-000001/ALPHA\n", ""),
            "the account's number of records is given as 11, and comes to 10",
        ),
    ],
)
def test_wrong_total_is_refused_with_both_figures(read, errors, content, cause):
    assert cause in errors(content, **BANK)[0]
    assert read(content, "--ignore-totals", **BANK)


def test_extract_can_be_looked_at_and_not_loaded(console, save):
    path = save(camt(summary(35, "900") + ENTRIES))
    looked, loaded = console("import", "bank", path, "--dry-run", "--json"), console("import", "bank", path)
    assert (looked.status, looked.lines) == (0, LINES) and "a load would be refused" in looked.err
    assert loaded.status == 2 and "the number of entries is given as 35, and comes to 2" in loaded.err


@pytest.mark.parametrize("content", [STATEMENT, BAI2, pacs_008("25", uetr(1), "")])
def test_file_cut_anywhere_is_refused(errors, content):
    for length in range(0, len(content) - 3, len(content) // 15):
        assert errors(content[:length], **BANK)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            STATEMENT.replace("<Document", '<!DOCTYPE Document [<!ENTITY r "R1">]><Document').replace(">R1<", ">&r;<"),
            "entities",
        ),
        (
            STATEMENT.replace("<Document", '<!DOCTYPE Document [<!ENTITY r "R1">]><Document').encode("utf-16"),
            "entities",
        ),
        (STATEMENT.replace(">10.50<", ">10,50<"), "'10,50' is not an amount"),
        (STATEMENT.replace(">10.50<", ">10.505<"), "a fraction of a cent"),
        (camt(entry("1", status="MAYBE")), "status must be"),
        (camt(entry("1", way="")), "CdtDbtInd must be CRDT or DBIT, and is missing"),
        (STATEMENT.replace("BkToCstmrStmt", "CstmrCdtTrfInitn"), "CstmrCdtTrfInitn is not a camt.052"),
        ("<html><body/></html>", "holds no camt.052"),
        ("member,amount\nA,5\n", "`backstop import payments` reads a spreadsheet"),
        (bai2("16,010,5,0,,,/"), "neither a credit nor a debit"),
        (BAI2.replace("EXAMPLE,1,", "EXAMPLE,2,"), "deletes an earlier one"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_unusable_file_is_refused_with_its_cause(errors, content, cause):
    assert cause in errors(content, **BANK)[0]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_sample_adds_up_and_has_the_first_banks_wire(console, path):
    ran = console("import", "bank", path, "--dry-run", "--json")
    assert (ran.status, ran.err, ran.lines[0]["amount"], ran.lines[0]["reference"]) == (0, "", "184375000.00", uetr(1))


@pytest.mark.skipif(not SCHEMAS.is_dir(), reason="BACKSTOP_ISO20022_SCHEMAS names no folder of ISO 20022's schemas")
@pytest.mark.parametrize("path", [path for path in SAMPLES if path.suffix == ".xml"], ids=lambda path: path.name)
def test_sample_passes_its_schema(path):
    sample = etree.parse(path)
    version = etree.QName(sample.getroot()).namespace.rpartition(":")[2]
    etree.XMLSchema(file=SCHEMAS / f"{version}.xsd").assertValid(sample)


def test_transfer_between_banks_is_read_as_a_customers_is(read):
    content = pacs_008("25", uetr(1), "LA-000002").replace("FIToFICstmrCdtTrf", "FICdtTrf").replace("008", "009")
    assert brief(read(content, **BANK)) == [("25.00", "credit", uetr(1))]
