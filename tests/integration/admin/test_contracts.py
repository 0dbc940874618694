"""The generated description of the wire is true to it, and is not broken by a change."""

import json
from copy import deepcopy
from functools import cache

import pytest
from jsonschema import Draft7Validator

from backstop.contracts.envelope import Malformed, read_command, write_command
from backstop_admin.specification.asyncapi import asyncapi_document
from backstop_admin.specification.compatibility import breaking_changes
from backstop_admin.specification.folder import generated_files
from backstop_files.scenarios.examples import examples
from tests.support.live import ROOT
from tests.support.random_crisis import random_crisis
from tests.support.written import Written, console_on, example

COMMITTED = ROOT / "docs" / "contracts"

document = cache(asyncapi_document)


def payload(name, within=None):
    return (within or document())["components"]["messages"][name]["payload"]


@cache
def validator(name):
    return Draft7Validator(payload(name), format_checker=Draft7Validator.FORMAT_CHECKER)


@pytest.fixture
def console(monkeypatch, capsys):
    return console_on("", monkeypatch, capsys)


def test_contracts_honour_the_committed_baseline(console):
    ran = console("contracts", "--check", COMMITTED)
    assert ran.status == 0, ran.err


def test_committed_files_are_up_to_date():
    files = generated_files(document())
    stale = [
        name
        for name in files
        if not (COMMITTED / name).exists() or (COMMITTED / name).read_text("utf-8") != files[name]
    ]
    assert not stale, "run `backstop contracts docs/contracts`"


def test_every_schema_is_valid_and_stands_alone():
    for name in document()["components"]["messages"]:
        Draft7Validator.check_schema(payload(name))
        assert "$ref" not in json.dumps(payload(name))


@pytest.mark.parametrize("name", examples())
def test_all_that_goes_on_a_stream_fits_a_message_of_its_channel(name):
    written = Written().send([*example(name), b"junk"]).streams
    unreadable = {json.loads(body)["data"]["number"] for _, body in written["dead-letters"]}
    written["commands"] = [entry for n, entry in enumerate(written["commands"], 1) if n not in unreadable]
    channels = {"commands": "commands", "notices": "notices", "dead-letters": "deadLetters", "events": "events"}
    for stream, entries in written.items():
        if (group := stream.partition(":")[0]) in channels:
            channel = document()["channels"]["memberNotices" if stream.startswith("notices:") else channels[group]]
            for event in (json.loads(body) for _, body in entries):
                message = f"{group}.{'event' if group == 'events' else event['type']}"
                assert message in channel["messages"]
                validator(message).validate(event)
                if group == "notices":
                    assert event["data"].keys() == payload(message)["properties"]["data"]["properties"].keys()


def test_the_notices_of_random_crises_fit_their_schemas():
    latest = {notice["type"]: notice for seed in range(20) for notice in map(json.loads, random_crisis(seed).lines)}
    assert len(latest) > 25
    for kind, notice in latest.items():
        validator(f"notices.{kind}").validate(notice)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"division": "gsd"},
        {"rows": []},
        {"note": "x"},
        *({"rows": [{"member": "A", "required": amount}]} for amount in ("5", "5.1", "5.123", "-5", "1,000", 5, None)),
        *({"rows": [{"member": member, "required": "5"}]} for member in ("0042", "é B", "", " A", "A" * 65, 42)),
        *(
            {"rows": [{"member": "A", "required": "5", "date": d}]}
            for d in (None, "2018-02-30", "20181001", "1850-01-01")
        ),
    ],
    ids=str,
)
def test_schema_and_intake_agree_on_a_command(change):
    data = {"division": "GSD", "rows": [{"member": "A", "required": "5.00"}]} | change
    body = write_command("deposits.record", data, source="test", id="1")
    if validator("commands.deposits.record").is_valid(json.loads(body)):
        read_command(body)
    else:
        with pytest.raises(Malformed):
            read_command(body)


def fields(data):
    return data["properties"]


PAY, ADMIT, RECEIPT = "commands.payment.record", "commands.member.admit", "notices.payment.received"
CHANGES = [
    (PAY, lambda d: fields(d).pop("reference"), "reference: was removed"),
    (PAY, lambda d: d["required"].append("notice"), "notice: is newly required"),
    (PAY, lambda d: fields(d)["division"]["enum"].remove("NSCC"), "can no longer be NSCC"),
    (PAY, lambda d: fields(d)["member"].update(maxLength=8), "its maxLength changed"),
    (PAY, lambda d: fields(d)["member"].update(enum=["A"]), "is now limited to A"),
    (PAY, lambda d: fields(d)["amount"].update(pattern="^[0-9]+$"), "its pattern changed"),
    (PAY, lambda d: fields(d)["notice"]["anyOf"].pop(), "its type changed from string or null to string"),
    (ADMIT, lambda d: fields(d)["tier"].update(default=2), "its default changed"),
    ("commands.deposits.record", lambda d: fields(fields(d)["rows"]["items"]).pop("excluded"), "excluded: was removed"),
    (RECEIPT, lambda d: fields(d).pop("outstanding"), "outstanding: was removed"),
    (RECEIPT, lambda d: d["required"].remove("amount"), "may now be missing"),
    (RECEIPT, lambda d: fields(d).update(member={"anyOf": [{"type": "string"}, {"type": "null"}]}), "its type changed"),
    (PAY, lambda d: fields(d).update(memo={"type": "string"}), None),
    (PAY, lambda d: d["required"].remove("division"), None),
    (PAY, lambda d: fields(d)["division"]["enum"].append("DTC"), None),
    (PAY, lambda d: fields(d)["member"].update(maxLength=99, description="Other words"), None),
    (RECEIPT, lambda d: (fields(d).update(memo={"type": "string"}), d["required"].append("memo")), None),
]


@pytest.mark.parametrize(("message", "change", "told"), CHANGES)
def test_change_is_breaking_unless_it_only_adds(message, change, told):
    changed = deepcopy(document())
    change(payload(message, changed)["properties"]["data"])
    found = list(breaking_changes(document(), changed))
    assert [told in line for line in found] == [True] if told else not found


def test_removed_message_breaks_and_is_not_written_over_by_accident(console, tmp_path):
    assert console("contracts", tmp_path).status == console("contracts", "--check", tmp_path).status == 0
    baseline = json.loads((tmp_path / "asyncapi.json").read_text())
    messages = baseline["components"]["messages"]
    messages["commands.payment.withdrawn"] = messages.pop(PAY)
    (tmp_path / "asyncapi.json").write_text(json.dumps(baseline))
    checked = console("contracts", "--check", tmp_path)
    assert (checked.status, checked.err) == (1, "error: commands.payment.withdrawn: was removed\n")
    assert console("contracts", tmp_path).status == 1
    assert console("contracts", tmp_path, "--allow-breaking").status == 0
    assert console("contracts", "--check", tmp_path).status == 0
