"""Scenario files mean what their writer meant, and are checked whole."""

import json

import pytest

from backstop.failures import Unusable
from backstop_files.scenarios.examples import examples
from backstop_files.scenarios.scenario import load_scenario

START = "rulebook: ficc\nsteps:\n- {date: 2018-10-01, type: member.admit, member: A, division: GSD}\n"


@pytest.fixture
def steps(save):
    """The type and data of each command after the two that open the house."""

    def steps(content, name="s.yaml"):
        bodies = [json.loads(step.body) for step in load_scenario(save(content, name)).steps[2:]]
        return [(body["type"], body["data"]) for body in bodies]

    return steps


@pytest.fixture
def faults(steps, tmp_path):
    def faults(content):
        with pytest.raises(Unusable) as raised:
            steps(content)
        return [line.replace(f"{tmp_path}/", "") for line in raised.value.lines]

    return faults


@pytest.mark.parametrize("member", ["0042", "NO", "on", "1e3", "1_000", "12:30", "0x1F", "1.10", "null", "2018-10-01"])
def test_unquoted_id_is_its_text(steps, member):
    assert steps(START.replace("member: A", f"member: {member}"))[0][1]["member"] == member


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("90071992547409.93", "90071992547409.93"),
        ("1_250_000", "1250000.00"),
        ("$1,250,000.5", "1250000.50"),
        ("1.5e+9", "1500000000.00"),
        ("010", "10.00"),
        (".5", "0.50"),
    ],
)
def test_unquoted_amount_is_exact(steps, written, meant):
    added = f"- type: capital.record\n  quarter_end: 2018-9-30\n  amount: {written}\n"
    assert steps(START + added)[1] == ("capital.record", {"quarter_end": "2018-09-30", "amount": meant})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encoding_and_line_ends_change_nothing(steps, encoding):
    text = START.replace("member: A", "member: Crédit")
    assert steps(text.replace("\n", "\r\n").encode(encoding)) == [
        ("member.admit", {"member": "Crédit", "division": "GSD"})
    ]


def test_json_may_have_tabs_numbers_and_escapes(steps):
    step = {"date": "2018-10-01", "type": "member.admit", "member": 42, "division": "GSD", "tier": 1, "name": "🏦"}
    [(_, data)] = steps(json.dumps({"rulebook": "ficc", "steps": [step]}, indent="\t"), "s.json")
    assert data == {"member": "42", "division": "GSD", "tier": 1, "name": "🏦"}


def test_date_advances_when_a_steps_is_later(steps):
    later = (
        "- {date: 2018-10-03, type: member.admit, member: B, division: GSD}\n- {date: 2018-10-04, type: date.advance}"
    )
    assert [kind for kind, _ in steps(START + later)] == [
        "member.admit",
        "date.advance",
        "member.admit",
        "date.advance",
    ]


def test_every_error_comes_at_once_with_file_and_line(faults):
    assert faults(
        START + "- {type: payment.recrod}\n"
        "- type: payment.record\n  member: A\n  division: GSD\n  amuont: 5\n"
        "- {date: 2018-09-01, type: capital.record, quarter_end: 2018-06-31, amount: 1.005}\n"
        "- type: deposits.record\n  division: GSD\n  rows:\n"
        "  - {member: A, required: 1}\n  - {member: A, required: -1}\n"
        "- {type: capital.record, quarter_end: 2018-06-30, amount: 1,250}\n"
        "- just words\n"
        "- {member: A, member: B}\n"
    ) == [
        "s.yaml:4: type: 'payment.recrod' is not a command: did you mean payment.record?",
        "s.yaml:5: amount: is required",
        "s.yaml:8: amuont: unknown field (did you mean amount?)",
        "s.yaml:9: quarter_end: there is no such date as 2018-06-31",
        "s.yaml:9: amount: 1.005 has more than two decimal places: amounts are whole cents",
        "s.yaml:9: date: 2018-09-01 is in the past: an earlier step is on 2018-10-01",
        "s.yaml:14: rows[1].required: -1.00 is negative",
        "s.yaml:15: 250: unknown field (inside { }, write an amount without commas)",
        "s.yaml:16: expected names with values, such as `type: loss.report`",
        "s.yaml:17: member is given twice",
    ]


def test_bad_first_date_is_one_error(faults):
    [fault] = faults(START.replace("2018-10-01", "10/01/2018") + "- {type: member.admit, member: B, division: GSD}")
    assert fault.startswith("s.yaml:3: date: '10/01/2018' is not a date")


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("", "s.yaml:1: expected names with values"),
        ("rulebook: dtc\nsteps: []", "s.yaml:1: rulebook: must be ficc or nscc"),
        (START + "\t- {type: x}", "indent with spaces, not tabs"),
        (START + "- {type: x\n- {}", "from line 4"),
        (START + "- {type: \0}", "s.yaml:4: this is not YAML or JSON text"),
        (START + "- " + "[" * 100, "s.yaml:4: nested more than"),
        (START + "- &a {type: loss.report, losses: *a}", "s.yaml:4: nested more than"),
        (START + "- {type: deposits.record, division: GSD, file: gone.csv}", "s.yaml:4: file: there is no file"),
        (START + "- {type: loss.report, file: s.yaml}", "s.yaml:4: file: loss.report has no rows"),
        (START + "- {type: member.admit, file: {path: s.yaml, order: x}}", "s.yaml:4: file.order: unknown field"),
    ],
)
def test_unusable_scenario_names_its_cause(faults, content, told):
    assert told in faults(content)[0]


def test_file_stands_for_rows_and_takes_the_readers_flags(steps, faults, save):
    save("Member;Date;Required\nA;03/04/2018;1.234,50\n", "d.csv")
    step = START + "- {type: deposits.record, division: GSD, file: d.csv}"
    fault, advice = faults(step)
    assert fault.startswith("s.yaml:4: d.csv: row 2, column B (Date): 03/04/2018 is ambiguous")
    assert "date_order: dmy" in advice
    _, (_, data) = steps(step.replace("d.csv", "{path: d.csv, date_order: dmy}"))
    assert data == {"division": "GSD", "rows": [{"member": "A", "date": "2018-04-03", "required": "1234.50"}]}


def test_file_of_members_or_payments_is_a_command_for_each_row(steps, save):
    save("member,amount\nA,5\nA,5\n", "p.csv")
    save("member,division\nB,GSD\nB,MBSD\n", "m.csv")
    found = steps(START + "- {type: member.admit, file: m.csv}\n- {type: payment.record, division: GSD, file: p.csv}")
    assert found[1:] == [
        ("member.admit", {"member": "B", "division": "GSD"}),
        ("member.admit", {"member": "B", "division": "MBSD"}),
        *[("payment.record", {"member": "A", "division": "GSD", "amount": "5.00"})] * 2,
    ]


def test_step_expected_to_be_rejected_must_be(console, save):
    bad = "- {type: payment.record, member: A, division: GSD, amount: -5, expect: rejected}\n"
    assert console("simulate", save(START + bad, "s.yaml")).status == 0
    ran = console("simulate", save(START + bad.replace("-5", "5"), "s.yaml"))
    assert ran.status == 1 and "s.yaml:4: payment.record was accepted" in ran.err


@pytest.mark.parametrize("name", examples())
def test_packaged_example_is_well_formed(name):
    assert load_scenario(examples()[name]).steps[0].type == "house.open"
