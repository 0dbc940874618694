"""`backstop report`, and users' text in every form of output."""

import zipfile
from datetime import date
from html.parser import HTMLParser

import pytest
from python_calamine import CalamineWorkbook

from tests.support.crises import default, gsd, withdraw
from tests.support.house import House

IDS = ["<script>alert(1)</script>", "=1+1", "[bold]x[/bold]", "<r>&</r>", '"><img src=x>', "0042", "http://a.example"]
NAME = "\x1b[2J\x1b]0;owned\x07 & Co"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture
def report(console, tmp_path):
    ran = console("report", "--scenario", "two-rounds", "--out", tmp_path / "out", "--json")
    assert ran.lines == [{"html": str(tmp_path / "out/report.html"), "xlsx": str(tmp_path / "out/report.xlsx")}]
    return tmp_path / "out"


def test_waterfall_bars_follow_one_another_and_fill_the_loss(report):
    bars = [tag for name, tag in Page(report / "report.html").tags if name == "rect"][:6]

    whole, *steps = [(float(bar["x"]), float(bar["width"])) for bar in bars]
    assert [width / whole[1] * 1710 for _, width in steps] == pytest.approx([410, 50, 50, 905, 295], abs=0.5)
    assert [x for x, _ in steps[1:]] == pytest.approx([x + width for x, width in steps[:-1]], abs=0.2)


def test_page_has_no_script_and_fetches_nothing(report):
    page = Page(report / "report.html")

    assert not {name for name, _ in page.tags} & {"script", "link", "img", "iframe", "object"}
    assert all(tag.get("href", "#").startswith("#") and "src" not in tag for _, tag in page.tags)
    assert not any("url(" in text or "@import" in text for text in page.texts)
    assert "Round 1 of june, due on 2019-06-07: 4 notices" in page.texts


def test_workbook_holds_amounts_as_numbers_and_days_as_dates(report):
    book = sheets(report / "report.xlsx")

    assert ["Loss", 1_710_000_000] in book["Waterfall"]
    assert ["DEALER-2", "GSD", "LA-000007", 110_625_000, date(2019, 6, 17), "no"] in book["Unpaid notices"]
    assert sum(row[5] for row in book["Ledger"][4:]) == 295_000_000


@pytest.mark.parametrize("example", ["filed-example", "cclf-default", "nscc-mutual-funds"])
def test_same_house_gives_the_same_page(console, tmp_path, example):
    for name in ("a.html", "b.xlsx"):
        assert console("report", "--scenario", example, "-o", tmp_path / name).status == 0

    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_timeline_leaves_out_the_daily_reports(console, tmp_path):
    console("report", "--scenario", "cclf-default", "-o", tmp_path)

    happenings = {row[2]: row[4] for row in sheets(tmp_path / "report.xlsx")["Timeline"][4:]}
    assert happenings["CCLF Transactions opened: 4 notices"] == 18_000_000_000
    assert not any("CCLF funding report" in what for what in happenings)


def test_house_with_no_loss_has_a_report(view, tmp_path):
    assert view(House(), "report", "-o", tmp_path).status == 0

    assert "No loss has been reported." in Page(tmp_path / "report.html").texts


def test_neither_file_is_replaced_if_one_cannot_be_written(console, tmp_path):
    (tmp_path / "report.html").write_text("yesterday's")
    (tmp_path / "report.xlsx").mkdir()

    ran = console("report", "--scenario", "two-rounds", "-o", tmp_path)

    assert (ran.status, (tmp_path / "report.html").read_text()) == (2, "yesterday's")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "report.xlsx"]


@pytest.fixture
def awkward():
    house = default(gsd(dict.fromkeys(IDS, 10), name=NAME), IDS[0], 30)
    house.send("payment.record", member="=1+1", division="GSD", amount="1", reference=f"=HYPERLINK(1){NAME}")
    return withdraw(house, IDS[2])


def test_users_text_stays_text_in_the_page(view, awkward, tmp_path):
    view(awkward, "report", "-o", tmp_path)

    page = Page(tmp_path / "report.html")
    assert set(IDS) <= set(page.texts)
    assert not {name for name, _ in page.tags} & {"script", "img", "r"}
    assert "\x1b" not in "".join(page.texts)


def test_users_text_stays_text_in_the_workbook(view, awkward, tmp_path):
    view(awkward, "report", "-o", tmp_path)

    assert {row[0] for row in sheets(tmp_path / "report.xlsx")["Membership"][4:]} == set(IDS)
    with zipfile.ZipFile(tmp_path / "report.xlsx") as parts:
        cells = b"".join(parts.read(name) for name in parts.namelist() if "worksheets" in name)
    assert b"<f>" not in cells and b"<hyperlink" not in cells


@pytest.mark.parametrize("verb", [["watch"], ["statement", IDS[2]], ["exposure", IDS[2]], ["explain", "LA-5"]])
def test_users_text_stays_text_in_the_terminal(view, awkward, verb):
    ran = view(awkward, *verb)

    assert IDS[2] in ran.out
    assert "\x1b" not in ran.out and "\x07" not in ran.out


def test_statement_and_explanation_can_be_saved_to_send_on(view, awkward, tmp_path):
    view(awkward, "statement", "=1+1", "-o", tmp_path / "statement.xlsx")
    view(awkward, "explain", "LA-1", "-o", tmp_path / "notice.html")

    assert [row[-1] for row in sheets(tmp_path / "statement.xlsx")["Ledger"][4:]] == [5_000_000, 4_999_999]
    assert Page(tmp_path / "notice.html").texts.count("10,000,000.00") >= 140
