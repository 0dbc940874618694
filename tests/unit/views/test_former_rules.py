"""FICC's former rules, beside the new ones (SR-FICC-2017-022, Part E)."""

import json

from typer.testing import CliRunner

from backstop_console.verbs.compare import app
from tests.support.live import backstop

SCENARIO = """
rulebook: ficc
steps:
  - {date: 2019-03-04, type: member.admit, member: A, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: C, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: K, division: GSD, since: 2017-01-03, kind: inter_dealer_broker}
  - {type: member.admit, member: N, division: GSD, since: 2019-02-28}
  - type: deposits.record
    division: GSD
    rows:
      - {member: A, date: 2017-01-03, required: 100_000_000}
      - {member: C, date: 2017-01-03, required: 900_000_000}
      - {member: C, date: 2018-03-05, required: 300_000_000}
      - {member: K, date: 2017-01-03, required: 100_000_000}
      - {member: N, date: 2019-02-28, required: 50_000_000}
      - {member: N, date: 2019-03-01, required: 150_000_000}
  - {type: capital.record, quarter_end: 2018-12-31, amount: 0}
  - {type: member.cease_to_act, event: a, member: A}
  - {type: loss.report, event: a, losses: {GSD: 6_000_000}}
  - {type: loss.report, event: a, losses: {GSD: 49_100_000}}
  - {type: non_default_loss.declare, event: fire, divisions: [GSD]}
  - {type: loss.report, event: fire, losses: {GSD: 5_000_000}}
"""


def former(scenario, earnings):
    result = CliRunner().invoke(app, [str(scenario), "--retained-earnings", earnings, "--json"], catch_exceptions=False)
    return {
        (line["item"], line["division"], line["member"]): line["former"]
        for line in map(json.loads, result.stdout.splitlines())
    }


def test_filings_example_gives_77_356_and_267_million():
    lines = former("filed-example", "176000000")
    assert lines["corporate_contribution", None, None] == "77000000.00"
    assert (lines["members", "GSD", None], lines["members", "MBSD", None]) == ("356000000.00", "267000000.00")
    assert ("member", "GSD", "A") in lines
    assert lines["member", "GSD", "A"] == "0.00"


def test_members_pay_fifty_thousand_each_and_the_rest_by_twelve_month_average(tmp_path):
    (tmp_path / "s.yaml").write_text(SCENARIO)
    lines = former(tmp_path / "s.yaml", "40000000")
    # One contribution of 10m for the default and none for the fire. K stops at 5m for the default. C and N
    # pay 50,000 each and share 40m as 300 to 100. The fire's 5m is shared as 300, 100 and 100.
    assert lines["corporate_contribution", None, None] == "10000000.00"
    assert [lines["member", "GSD", member] for member in "CKN"] == ["33050000.00", "6000000.00", "11050000.00"]


def test_bad_retained_earnings_are_refused():
    done = backstop("compare", "filed-example", "--retained-earnings", "176m")
    assert (done.returncode, "'176m' is not an amount" in done.stderr) == (2, True)
