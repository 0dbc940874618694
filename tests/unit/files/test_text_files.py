"""Encodings, delimiters and what stands around a table."""

import codecs

import pytest

CLEAN = "member,date,required\n0042,2018-10-01,1250000.50\nSociété,2018-10-15,999.25\n"
ROWS = [
    {"member": "0042", "date": "2018-10-01", "required": "1250000.50"},
    {"member": "Société", "date": "2018-10-15", "required": "999.25"},
]
HEADER, FIRST, SECOND = CLEAN.splitlines()
SAVED = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "excel's unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=~\r\n" + CLEAN.replace(",", "~"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": f"{HEADER}\r\n{FIRST}\n{SECOND}",
    "spaces": CLEAN.replace(",", " , "),
    "title with commas": "Deposits, GSD, October\nDate,2018-10-16\n\n" + CLEAN.replace(",", ";"),
    "blank rows": f"{HEADER}\n\n{FIRST}\n,,\n  \n{SECOND}\n,,\n",
    "header on each page": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n",
    "row of units": f"{HEADER}\n,,USD\n{FIRST}\n{SECOND}\n",
    "other headings": CLEAN.replace(HEADER, " Member ID ,AS-OF DATE,Required Fund Deposit ($)"),
    "other order": "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
    "extra column": CLEAN.replace("\n", ",remarks\n", 1).replace("0\n", "0,checked\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "zeros kept by a formula": CLEAN.replace("0042", '="0042"'),
    "zeros kept by an apostrophe": CLEAN.replace("0042", "'0042"),
    "total": CLEAN + 'Total,,"1,250,999.75"\nPrepared by operations\n',
    "total under the date": CLEAN + ",Grand total:,1250999.75\n",
    "total with no label": CLEAN + ",,1250999.75\n",
    "total in other words": CLEAN + "Total deposits,,1250999.75\n",
    "subtotals": f"{HEADER}\n{FIRST}\nSubtotal,,1250000.5\n{SECOND}\nSubtotal,,999.25\nTOTAL,,1250999.75\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_file_gives_the_clean_files_rows(read, name):
    assert read(SAVED[name]) == ROWS


@pytest.mark.parametrize(
    ("name", "page"), [("Банк Москвы", "cp1251"), ("Łódź", "cp1250"), ("野村證券", "cp932"), ("中国银行", "gbk")]
)
def test_doubtful_code_page_is_asked_for_and_not_guessed(read, errors, name, page):
    content = f"member,name\nA,{name}\n".encode(page)
    [error] = errors(content, kind="members")
    assert error.startswith("row 2") and f"--encoding {page} to read {name.split()[0]}" in error
    assert read(content, "--encoding", page, kind="members") == [{"member": "A", "name": name}]


def test_enough_text_settles_its_code_page(read):
    names = ["Московский кредитный банк", "Северная торговая компания", "Первое расчетное общество", "Новый капитал"]
    content = "member,name\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names))
    assert [row["name"] for row in read(content.encode("cp1251"), kind="members")] == names


def test_stray_byte_in_utf8_is_refused(errors):
    assert "row 4: the file mixes UTF-8" in errors(CLEAN.encode() + b"Cr\xe9dit,2018-10-15,1\n")[0]


def test_wrong_total_is_refused_with_both_figures(errors):
    assert errors(CLEAN + "Total,,1250999.76\n") == [
        "row 4, column C (required): the total is 1,250,999.76, and the rows above it add up to 1,250,999.75"
    ]


def test_member_called_total_is_no_total(read):
    rows = read("member,name,required\nA,Total,1\nTotal Bank,,5\nB,Total Securities,6\n")
    assert [row["member"] for row in rows] == ["A", "Total Bank", "B"]


def test_count_below_members_is_not_a_member(read):
    assert read("member,division\nA,gsd\nTotal,1\n", kind="members") == [{"member": "A", "division": "GSD"}]


def test_all_errors_come_at_once_with_row_and_column(errors):
    content = (
        "Deposits\n\nmember,date,required,excluded\n"
        "A,2018-02-30,1.00,\nB,2018-10-01,(5.00),\n,2018-10-01,abc,\nD,2018-10-01,1.005,\nE,2018-10-01,1,2\n"
        "F,2018-10-01,1,250,000.00\nG,2018-10-01,1,\nG,2018-10-01,2,\n"
    )
    assert errors(content) == [
        "row 4, column B (date): '2018-02-30' is not a date",
        "row 5, column C (required): -5.00 is negative",
        "row 6, column A (member): the cell is empty",
        "row 6, column C (required): 'abc' is not an amount in US dollars",
        "row 7, column C (required): 1.005 has more than two decimal places: amounts are whole cents",
        "row 8: excluded is a part of required, and cannot be more",
        "row 9, column E: there are more cells than the 4 headings: quote any value that holds ','",
        "row 11, column A (member): row 10 has other figures for G on 2018-10-01",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        (HEADER, "no rows below the header"),
        ("a,b\n1,2\n", "no header was found"),
        ("member,date\nA,2018-10-01\n", "there is no column required"),
        ("member,required,Required\nA,1,2\n", "a second column for required"),
        (f'{HEADER}\n"{FIRST}\n{SECOND}\n', "row 2: a quotation mark is never closed"),
        (b"PK\x03\x04 cut short", "not a workbook"),
        (bytes(range(256)) * 9, "UTF-8"),
    ],
)
def test_unusable_file_is_refused_with_its_cause(errors, content, cause):
    assert cause in errors(content)[0]


@pytest.mark.parametrize(("heading", "cell", "field"), [("exluded", "1.00", "excluded"), ("COB", "2018-10-01", "date")])
def test_column_that_may_be_an_optional_field_is_not_dropped_in_silence(read, errors, heading, cell, field):
    content = f"member,required,{heading}\nA,5,{cell}\n"
    assert f"--column '{field}={heading}'" in errors(content)[0]
    assert read(content, "--column", f"{field}={heading}") == [{"member": "A", "required": "5.00", field: cell}]
    assert read(content, "--ignore-column", heading) == [{"member": "A", "required": "5.00"}]


def test_deposits_may_have_a_column_for_each_day(read):
    content = "Member,Name,10/12/2018,10/15/2018,Total\n0042,Alpha,1.00,2.00,3\nB,Beta,,4.00,4\nTotal,,1,6,7\n"
    assert read(content) == [
        {"member": "0042", "date": "2018-10-12", "required": "1.00"},
        {"member": "0042", "date": "2018-10-15", "required": "2.00"},
        {"member": "B", "date": "2018-10-15", "required": "4.00"},
    ]


def test_errors_under_a_days_column_name_it(errors):
    assert errors("member,2018-10-12,2018-10-32\nA,-1,2\n") == [
        "row 1, column C (2018-10-32): '2018-10-32' is not a date",
        "row 2, column B (2018-10-12): -1.00 is negative",
    ]


def test_division_column_must_agree_with_the_flag(errors):
    [error] = errors("member,division,required\nA,GSD,1\nB,MBSD,1\n", "--division", "GSD")
    assert error == "row 3, column B (division): this is MBSD, and the division given is GSD"


def test_members_words_are_put_as_the_wire_has_them(read):
    content = "Member,Tier,Kind,Family,Since\n007,Tier 1,Inter-Dealer Broker,n/a,3-Jan-17\n"
    assert read(content, "--division", "gsd", kind="members") == [
        {"member": "007", "tier": 1, "kind": "inter_dealer_broker", "since": "2017-01-03", "division": "GSD"}
    ]


def test_long_work_shows_progress_and_keeps_it_off_standard_output(console, save, monkeypatch):
    monkeypatch.setattr("backstop_console.progress.LONG_WORK", 2)
    ran = console("import", "deposits", save(CLEAN), "--dry-run", "--json")
    assert ran.lines == ROWS and "0 of 2" in ran.err


def test_dry_run_for_people_shows_the_rows_and_their_total(console, save):
    out = console("import", "deposits", save(CLEAN), "--dry-run").out
    assert "0042" in out and "Total required: 1,250,999.75" in out


def test_unknown_kind_is_named(console):
    ran = console("import", "deposit", "x.csv", "--dry-run")
    assert ran.status == 2 and "did you mean deposits?" in ran.err


def test_collateral_with_no_known_amount_is_not_loaded_as_zero(errors):
    assert "there is no column cash or securities" in errors("member,balance\nA,5\n", kind="collateral")[0]


def test_positions_of_several_days_are_not_netted_as_one(errors):
    rows = "".join(f"A,2018-10-0{day},X,mbs,5\n" for day in (1, 2))
    assert "several days" in errors(f"member,as of,security,kind,market value\n{rows}", kind="positions")[0]
