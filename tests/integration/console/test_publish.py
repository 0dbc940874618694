"""Publishing to a running house, and the preview of what cannot be undone."""

import json

import pytest

from backstop.contracts.envelope import write_command
from backstop.topology import SERVICES
from backstop_views.replica import Replica
from backstop_views.wiring import new_simulation
from tests.support.terminal import at_a_terminal
from tests.support.threaded import ThreadedHouse
from tests.support.written import console_on, example

LOSS = ["publish", "loss.report", "--event", "b-default", "--losses", "GSD=1000000"]
START = "rulebook: ficc\nsteps:\n- {date: 2018-10-24, type: payment.record, member: X, division: GSD, amount: 5}\n"


@pytest.fixture
def empty(server):
    with ThreadedHouse(server.url) as house:
        yield house


@pytest.fixture
def house(empty):
    return empty.play(example("filed-example"))


@pytest.fixture
def console(server, monkeypatch, capsys):
    return console_on(server.url, monkeypatch, capsys)


def test_dry_run_prints_the_very_notices_that_sending_then_issues(house, console):
    before, sent = house.notices(), house.commands
    foreseen = console(*LOSS, "--dry-run", "--json")
    assert (foreseen.status, house.commands) == (0, sent)
    assert console(*LOSS).status == 0
    assert foreseen.lines and [json.loads(body) for body in house.notices()[len(before) :]] == foreseen.lines


def test_with_no_terminal_effects_are_shown_and_nothing_is_asked(house, console):
    ran = console(*LOSS, "--json")
    assert [line["outcome"] for line in ran.lines] == ["accepted"]
    assert "loss_allocation.notice" in ran.err and "1,000,000.00" in ran.err and "[y/N]" not in ran.err


def test_refusal_is_reported_with_its_cause_by_a_dry_run_too(house, console):
    for flags, verb in (["--dry-run"], "would be"), ([], "was"):
        ran = console("publish", "date.advance", "--date", "2018-10-01", *flags)
        assert ran.status == 1 and f"date.advance {verb} rejected: 2018-10-01 is in the past" in ran.err


@pytest.mark.parametrize("typed", ["n\n", "\n", "\x04"])
def test_at_a_terminal_anything_but_yes_sends_nothing(house, typed):
    sent = house.commands
    with at_a_terminal(house, *LOSS) as (process, converse):
        assert "1,000,000.00" in converse("", "[y/N]")
        converse(typed, "nothing was sent")
        assert (process.wait(), house.commands) == (1, sent)


def test_yes_holds_only_for_the_effects_shown(house):
    with at_a_terminal(house, *LOSS) as (process, converse):
        converse("", "[y/N]")
        sent = house.send("date.advance", date="2018-10-25").commands
        assert "the effects have changed" in converse("y\n", "[y/N]")
        assert house.commands == sent
        converse("yes\n", "accepted")
        assert (process.wait(), house.commands) == (0, sent + 1)


def test_nothing_is_asked_with_yes_or_for_what_can_be_undone(house, tmp_path):
    (tmp_path / "s.yaml").write_text(START)
    for arguments in [*LOSS, "--yes"], ["publish", str(tmp_path / "s.yaml")]:
        with at_a_terminal(house, *arguments) as (process, converse):
            assert "[y/N]" not in converse("", "accepted")
            assert process.wait() == 0


def test_scenario_that_holds_a_default_asks(empty):
    with at_a_terminal(empty, "publish", "filed-example") as (_, converse):
        assert "member.cease_to_act, loss.report cannot be undone" in converse("", "[y/N]")
        assert empty.commands == 0


def test_scenario_gives_simulates_notices_and_sent_again_repeats_nothing(empty, console):
    simulated = console("simulate", "filed-example", "--json").lines
    assert console("publish", "filed-example", "--dry-run", "--json").lines == simulated
    assert [console("publish", "filed-example").status for _ in range(2)] == [0, 0]
    assert [json.loads(body) for body in empty.notices()] == simulated


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (START.replace("10-24", "10-23"), "2018-10-23 is in the past"),
        (START.replace("ficc", "nscc"), "the scenario is for nscc"),
        (
            START + "- {type: payment.record, division: GSD, file: p.csv}",
            "p.csv: row 3: payment.record would be rejected",
        ),
    ],
)
def test_scenario_that_does_not_fit_the_house_changes_nothing(house, console, tmp_path, scenario, cause):
    (tmp_path / "s.yaml").write_text(scenario)
    (tmp_path / "p.csv").write_text("member,amount\nX,1\nnobody,1\n")
    before, ran = house.notices(), console("publish", tmp_path / "s.yaml")
    assert ran.status == 1 and cause in ran.err
    assert house.notices() == before


def test_cclf_event_is_previewed_and_sent_while_allocation_is_stopped(house, console, monkeypatch):
    monkeypatch.setattr("backstop_console.publishing.sending.NOTICES_GRACE_SECONDS", 0.1)
    rows = [{"member": m, "date": "2018-10-23", "receive": "1000000000", "deliver": "1000000000"} for m in "XY"]
    house.send("cclf.record_obligations", rows=rows[1:])
    house.send("cclf.size", look_back_start="2018-10-23", look_back_end="2018-10-23", effective_on="2018-10-24")
    house.without("allocation").send("loss.report", event="b-default", losses={"GSD": "5"})
    declare = ["publish", "cclf.declare_event", "--event", "b-default", "--pricing-rate", "0.02"]
    declare += ["--obligations", "member=Y,amount=1000,security=T1,security_class=treasury"]
    foreseen = console(*declare, "--dry-run", "--json").lines
    assert "cclf.transaction_opened" in [notice["type"] for notice in foreseen]
    assert console(*declare).status == 0
    assert [json.loads(body) for body in house.without().notices()[-len(foreseen) :]] == foreseen


def test_damaged_service_costs_only_the_preview(house, console):
    house.notices()
    house.client.redis.xtrim(house.client.key("events:allocation"), 1, approximate=False)
    ran = console("publish", "member.cease_to_act", "--event", "y", "--member", "Y")
    assert ran.status == 0 and "The effects cannot be shown" in ran.err


@pytest.mark.parametrize("stopped", [None, *SERVICES])
def test_replica_equals_a_house_that_has_decided_everything(empty, stopped):
    """A withdrawal flows back from allocation to membership, so some is always in transit."""

    def withdrawal(member):
        data = {"member": member, "division": "GSD", "effective_date": "2018-10-19"}
        return write_command("withdrawal.submit", data, source="test", id=member)

    filed = example("filed-example")
    loss = next(place for place, body in enumerate(filed) if b"loss.report" in body) + 1
    advance = write_command("date.advance", {"date": "2018-10-16"}, source="test", id="advance")
    early, late = [*filed[:loss], withdrawal("X")], [advance, b"junk", withdrawal("nobody"), withdrawal("Y")]
    empty.play(early).notices()
    empty.without(stopped).client.send(late)
    empty.client.wait([] if stopped == "intake" else ["intake"], empty.commands)
    whole, replica = new_simulation(), Replica(empty.client)
    for body in early + late:
        whole.send(body)
    assert (replica.position, replica.feedback, replica.states) == (whole.position, whole.feedback, whole.states)
    assert whole.feedback["allocation"]
    assert replica.send(withdrawal("nobody")).outcome == whole.send(withdrawal("nobody")).outcome
