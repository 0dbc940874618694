"""Made-up rows in the publishers' layouts, and then the publishers' own files where they are at hand."""

from collections import Counter

import pytest

from tests.unit.margin.conftest import DATA
from tests.unit.margin.desk import sawtooth

HOLDINGS = [
    '"As Of Date","CUSIP","Security Type","Security Description","Term","Maturity Date","Issuer","Spread (%)",'
    '"Coupon (%)","Current Face Value","Par Value","Inflation Compensation","Percent Outstanding"',
    '"2019-03-05","\'9128286B1\'","NotesBonds",,,"2029-03-05",,,"3",,"100000000",,"0.25"',
    '"2019-03-05","\'9128285W6\'","TIPS",,,"2029-03-05",,,"0.125",,"80000000","20000000","0.1"',
    '"2019-03-05","\'9128285Y2\'","FRNs",,,"2021-01-31",,"0.115",,,"5000000",,"0.1"',
    '"2019-03-05","\'912796RM3\'","Bills",,,"2019-03-05",,,,,"7000000",,"0.1"',
    '"2019-03-05","\'3138LM4F7\'","CMBS","POOL 3% 06/28",,,,,,"1000000.004",,,',
]
PRICES = [
    "9128286B1,MARKET BASED NOTE,0.03,03/05/2029,,100.250000,100.125000,0.000000",
    "9128285W6,TIPS,0.00125,03/05/2029,,0.000000,92.000000,92.500000",
]
AUCTIONS = [
    '"CUSIP","Security Type","Security Term","Auction Date","Issue Date","Maturity Date","Price per $100"',
    '"912796RM3","Bill","13-Week","03/04/2019","03/07/2019","09/05/2019",""',
    '"912796RM3","Bill","26-Week","01/02/2019","01/03/2019","09/05/2019","98.5"',
    '"9128285W6","Note","10-Year","01/02/2019","01/03/2019","03/05/2029","99.5"',
]


@pytest.fixture
def var(backstop, file):
    nominal = file("curves.csv", "Date,10 Yr", *(f"{row['date']},{row['percent']}" for row in sawtooth("2019-03-05")))
    rows = sawtooth("2019-03-05", levels=("1.00", "1.00"))
    real = file("real.csv", "DATE,DFII10", "2017-01-02,.", *(f"{row['date']},{row['percent']}" for row in rows))

    def run(lines, *more):
        curves = "--curves", nominal, "--curves", real
        return backstop("var", *curves, "--as-of", "2019-03-05", "--positions", file("held.csv", *lines), *more)

    return run


def column(line, name):
    return [row[name] for row in line["positions"]]


def test_every_row_of_the_new_york_feds_holdings_is_accounted_for(var, file):
    haircuts = file("haircuts.csv", "haircut_class,rate", "CMBS,0.05")
    ran = var(HOLDINGS, "--member", "FED", "--haircuts", haircuts, "--json")
    [line] = ran.lines
    assert (ran.status, line["member"], line["haircuts"]) == (0, "FED", "50000.00")
    assert line["rows"] == {"total": 5, "modelled": 3, "haircut": 1, "named": 1}
    assert column(line, "row") == [2, 3, 4, 5, 6]
    assert column(line, "kind") == ["note", "tips", "frn", "bill", "cmbs"]
    assert column(line, "reason")[3] == "it matured on 2019-03-05, and has no risk"
    real_price = 0.00125 / 0.01 * (1 - 1.005**-20) + 1.005**-20
    assert [*map(float, column(line, "market_value")[:2])] == pytest.approx([1e8, 1e8 * real_price], abs=0.01)


def test_a_mortgage_with_no_haircut_is_named_and_charged_the_fallback(var):
    [line] = var(HOLDINGS, "--member", "FED", "--json").lines
    assert (line["fallback"], line["positions"][-1]["treatment"]) == ("100000.00", "named")


@pytest.mark.parametrize(
    ("lines", "more", "cause"),
    [
        (HOLDINGS, (), "name no member: give --member"),
        (PRICES, ("--member", "A"), "has no par amounts: load it as securities"),
        (["member,cusip,par", "B,9128286B1,5"], ("--member", "A"), "the files have no row of A"),
    ],
)
def test_a_file_that_cannot_be_meant_is_refused(var, lines, more, cause):
    ran = var(lines, *more)
    assert (ran.status, ran.out, cause in ran.err) == (2, "", True)


def test_cusips_take_their_terms_from_the_treasurys_files_and_bad_ones_are_named_with_their_rows(var, file):
    master = "--securities", file("prices.csv", *PRICES), "--securities", file("auctions.csv", *AUCTIONS)
    rows = ["9128286B1,100000000,", "912796RM3,1,", "9128285W6,1,1.25", "9128286B2,1000,", "912828ZA1,1000,", "X,much,"]
    ran = var(["CUSIP,par,index_ratio", *rows], "--member", "A", *master, "--json")
    [line] = ran.lines
    assert column(line, "treatment") == ["modelled"] * 3 + ["named"] * 3
    assert column(line, "kind")[:3] == ["note", "bill", "tips"]
    assert column(line, "published_price")[:3] == ["100.125", None, "92.5"]
    assert column(line, "price_difference")[0] == "-0.125000"
    assert float(line["var"]) == pytest.approx(10 * 1e8 * (1 - 1.015**-20) / 0.03 / 1e4 + 200, abs=0.5)
    assert ran.status == 2
    assert "held.csv: row 5: 9128286B2: its check digit is wrong: 9128286B should end in 1" in ran.err
    assert "held.csv: row 6: 912828ZA1: it is not in the security master" in ran.err
    assert "held.csv: row 7, column B (par): 'much' is not an amount" in ran.err


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([PRICES[0], PRICES[1].replace("5W6", "5W7")], "row 2, column A (CUSIP): 9128285W7: its check digit is wrong"),
        ([PRICES[0], PRICES[1].replace("TIPS", "SLGS")], "row 2, column B (Security Type): 'SLGS' is not one of"),
        ([PRICES[0], PRICES[1][:30]], "row 2: FedInvest's rows have 8 cells"),
        ([*HOLDINGS, HOLDINGS[1].replace("2019-03-05", "2019-02-26")], "row 7, column A (As Of Date): the first row"),
    ],
)
def test_a_fault_in_a_list_of_securities_is_named_with_its_cell(var, file, lines, cause):
    ran = var(HOLDINGS, "--member", "A", "--securities", file("master.csv", *lines))
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_a_house_takes_the_same_files_and_names_a_bad_row_by_its_place_in_the_file(backstop, file):
    file("curves.csv", "Date,10 Yr", *(f"{row['date']},{row['percent']}" for row in sawtooth("2019-03-05")))
    file("prices.csv", "", *PRICES, "")
    file("held.csv", "Positions", "member,cusip,par", "A,9128286B1,100000000", "A,9128286B2,1000")
    steps = [
        "{date: 2019-03-05, type: member.admit, member: A, division: GSD}",
        "{type: margin.record_market_data, file: curves.csv}",
        "{type: margin.record_securities, file: prices.csv}",
        "{type: margin.record_positions, file: held.csv}",
        "{type: margin.calculate}",
    ]
    ran = backstop("simulate", file("s.yaml", "rulebook: ficc", "steps:", *(f"- {step}" for step in steps)), "--json")
    deposit = ran.lines[-1]["data"]
    assert float(deposit["required"]) == pytest.approx(10 * 1e8 * (1 - 1.015**-20) / 0.03 / 1e4 + 100, abs=0.5)
    assert "9128286B2 (row 4): its check digit is wrong" in deposit["text"]
    assert "held.csv: row 4: 9128286B2: its check digit is wrong" in ran.err


@pytest.fixture
def real_market(treasury_files):
    paths = [treasury_files[0], *(DATA / f"fred_DFII{years}.csv" for years in (10, 20, 30))]
    return [part for path in paths for part in ("--curves", path)]


def test_the_real_holdings_of_the_new_york_fed(backstop, file, real_market):
    held = "--positions", DATA / "nyfed_soma_holdings_2022-02-16.csv", "--member", "FED"
    haircuts = "--haircuts", file("haircuts.csv", "haircut_class,rate", "mbs,0.05")
    ran = backstop("var", *real_market, *held, *haircuts, "--as-of", "2022-02-16", "--json")
    [line] = ran.lines
    counted = Counter(f"{row['kind']} {row['treatment']}" for row in line["positions"])
    modelled = {"bill": 40, "note": 322, "frn": 8, "tips": 48, "agency": 6}
    assert counted == {f"{kind} modelled": count for kind, count in modelled.items()} | {"cmbs haircut": 652}
    # 5% of the file's $9,076,679,626.14 of current face.
    assert (ran.status, line["haircuts"]) == (0, "453833981.31")


def test_prices_are_near_fedinvests(backstop, file, real_market):
    prices = DATA / "fedinvest_prices_2024-06-26_excerpt.csv"
    rows = (f"{line[:9]},100" for line in prices.read_text().splitlines())
    held = "--positions", file("held.csv", "cusip,par", *rows), "--member", "A"
    master = "--securities", prices, "--securities", DATA / "treasurydirect_auctions_2024.csv"
    [line] = backstop("var", *real_market, *held, *master, "--as-of", "2024-06-26", "--json").lines
    most = {"bill": 0.04, "note": 0.11, "bond": 0.23, "frn": 0.16, "tips": 0.83}
    assert [abs(float(row["price_difference"])) < most[row["kind"]] for row in line["positions"]] == [True] * 16
