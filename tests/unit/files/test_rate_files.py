import pytest

from backstop.failures import Unusable
from backstop_files.sheets.rates import read_rates
from backstop_files.sheets.reading import AS_MARKED
from tests.support.live import ROOT

DATA = ROOT.parent / "shared" / "data"


def rates(path):
    return {row["date"]: row["rate"] for row in read_rates(path, AS_MARKED)["rows"]}


@pytest.mark.parametrize(
    "text",
    [
        "observation_date,DFF\n2019-03-14,2.40\n2019-03-15,2.41\n2019-03-16,\n",
        "DATE,DFF\n2019-03-14,2.4\n2019-03-15,2.41\n2019-03-16,.\n",
        "Effective Date,Rate Type,Rate (%)\n03/15/2019,SOFR,9\n03/15/2019,EFFR,2.41\n03/14/2019,EFFR,2.4\n,,\n",
    ],
)
def test_each_publishers_layout_gives_the_federal_funds_rate_alone(tmp_path, text):
    (tmp_path / "rates.csv").write_text(text)
    assert rates(tmp_path / "rates.csv") == {"2019-03-14": "2.4", "2019-03-15": "2.41"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("observation_date,SOFR\n2019-03-14,2.4\n", "headed rate or DFF"),
        ("DATE,DFF\n2019-03-14,x\n", "row 2, column B"),
        ("Date,Rate\n2019-03-14,2.4\n2019-03-14,2.5\n", "row 2 has a rate for 2019-03-14 too"),
        ("Date,Rate Type,Rate\n2019-03-14,<b>EFFR</b>,2.4\n", "is not a type of rate"),
    ],
)
def test_another_series_or_a_bad_cell_is_refused(tmp_path, text, cause):
    (tmp_path / "rates.csv").write_text(text)
    with pytest.raises(Unusable, match=cause):
        rates(tmp_path / "rates.csv")


@pytest.mark.skipif(not DATA.exists(), reason="the published files are not here")
def test_published_files_agree_where_they_overlap():
    fred, new_york = rates(DATA / "fred_DFF_2000_2026.csv"), rates(DATA / "nyfed_reference_rates_2026.csv")
    assert (len(fred), fred["2000-01-03"], new_york["2026-08-03"]) == (9526, "5.43", "3.63")
    shared = fred.keys() & new_york.keys()
    assert len(shared) > 15
    assert all(fred[day] == new_york[day] for day in shared)
