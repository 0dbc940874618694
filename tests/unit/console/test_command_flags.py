"""Every command's flags, generated from its contract."""

import json
import shlex

import pytest

from backstop.contracts import catalogue
from backstop.contracts.commands.controls import sendable
from backstop_files.shapes import shape_of
from backstop_files.sheets.kinds import KINDS


@pytest.fixture
def publish(console, monkeypatch):
    """The data that a command line would send."""
    sent = []
    monkeypatch.setattr("backstop_console.verbs.publish._publish", lambda client, parts, *flags: sent.extend(parts[0]))
    monkeypatch.setenv("BACKSTOP_REDIS_URL", "redis://127.0.0.1:1")

    def publish(line):
        ran = console("publish", *shlex.split(line))
        assert ran.status == 0, ran.err
        return json.loads(sent[-1].body)["data"]

    return publish


@pytest.mark.parametrize("name", sorted(sendable()))
def test_command_has_a_flag_for_each_field(console, name):
    contract, ran = catalogue.commands()[name], console("publish", name, "--help")
    assert ran.status == 0
    listed = [line.split()[0] for line in ran.out.splitlines() if line.startswith("  --")]
    assert len(listed) == len(set(listed))
    assert {"--" + field.replace("_", "-") for field in shape_of(contract).fields} <= set(listed)
    assert "".join(contract.__doc__.split()) in "".join(ran.out.split())


@pytest.mark.parametrize("kind", KINDS)
def test_kind_of_file_has_help(console, kind):
    assert "--date-order" in console("import", kind, "--help").out
    assert kind in console("import", "--help").out


@pytest.mark.parametrize(
    ("line", "data"),
    [
        ("member.admit --member 0042 --division GSD --tier 2", {"member": "0042", "division": "GSD", "tier": 2}),
        ("calendar.amend --day 2018-12-05 --no-open --reason x", {"day": "2018-12-05", "open": False, "reason": "x"}),
        ("non_default_loss.declare --event e --divisions MBSD,GSD", {"event": "e", "divisions": ["GSD", "MBSD"]}),
        (
            "loss.report --event e --losses GSD=5 --losses MBSD=6 --counterparty-losses GSD=A=1",
            {"event": "e", "losses": {"GSD": "5.00", "MBSD": "6.00"}, "counterparty_losses": {"GSD": {"A": "1.00"}}},
        ),
        ("""loss.report --event e --losses '{"GSD": 0.1}'""", {"event": "e", "losses": {"GSD": "0.10"}}),
        (
            "collateral.record --division GSD --rows member=A,cash=1 --rows member=B",
            {"division": "GSD", "rows": [{"member": "A", "cash": "1.00"}, {"member": "B"}]},
        ),
    ],
)
def test_flags_become_the_commands_data(publish, line, data):
    assert publish(line) == data


def test_file_stands_for_rows(publish, save):
    path = save("member;cash\nA;1.250\n")
    data = publish(f"collateral.record --division GSD --file {path} --decimal comma")
    assert data["rows"] == [{"member": "A", "cash": "1250.00"}]


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("payment.record --member A --amount 1.005", ["--division: is required", "--amount: 1.005 has more than two"]),
        ("payment.record --member A --division GSD --amount 1 --amount 2", ["--amount is given twice"]),
        ("loss.report --event e --losses 5", ["--losses: '5' should be KEY=VALUE"]),
        ("date.advance --date 2018-10-01 --id ''", ["--id: use 1 to"]),
        ("payment.recrod", ["did you mean payment.record?"]),
    ],
)
def test_bad_flags_are_refused_before_a_house_is_looked_for(console, line, told):
    ran = console("publish", *shlex.split(line))
    assert ran.status == 2 and all(cause in ran.err for cause in told)


@pytest.mark.parametrize(
    "typed", ["1,234,567.80", "$1,234,567.8", "USD 1 234 567.80", "1.234.567,80", "1234567,8", "1'234'567.80"]
)
def test_flag_takes_an_amount_as_a_file_does(publish, typed):
    assert publish(f"payment.record --member X --division GSD --amount {shlex.quote(typed)}")["amount"] == "1234567.80"


@pytest.mark.parametrize("typed", ["6/14/2019", "14.06.2019", "14-Jun-19", "June 14, 2019", "20190614"])
def test_flag_takes_a_date_as_a_file_does(publish, typed):
    assert publish(f"date.advance --date {shlex.quote(typed)}") == {"date": "2019-06-14"}


def test_amounts_and_dates_are_read_inside_maps_and_rows(publish):
    assert publish("loss.report --event e --losses GSD=1,500,000")["losses"] == {"GSD": "1500000.00"}
    row = "member=X,required=1,500,000,date=3/4/2019"
    [row] = publish(f"deposits.record --division GSD --rows {row} --date-order dmy")["rows"]
    assert (row["required"], row["date"]) == ("1500000.00", "2019-04-03")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("date.advance --date 3/4/2019", "--date: 3/4/2019 is ambiguous: write 2019-03-04 or 2019-04-03"),
        ("date.advance --date 43619", "--date"),
        ("capital.record --quarter-end 2019-03-31 --amount 150,00", "150,00 is ambiguous"),
        ("capital.record --quarter-end 2019-03-31 --amount 1.000", "--amount"),
        ("capital.record --quarter-end 2019-03-31 --amount 1,50,000", "--amount"),
        ("capital.record --quarter-end 2019-03-31 --amount (5)", "--amount"),
        ("capital.record --quarter-end 2019-03-31 --amount €5", "--amount"),
        ("deposits.record --division GSD --rows member=X,required=5 --unit millions", "--unit is for"),
    ],
)
def test_flag_that_could_mean_something_else_is_refused(console, line, cause):
    ran = console("publish", *line.split())
    assert ran.status == 2 and cause in ran.err
