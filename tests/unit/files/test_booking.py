"""What the bank's wires come to in a house: each counts once, for the right member, or waits in suspense."""

import json
import random
from itertools import count, permutations

import pytest
from pydantic import TypeAdapter

from backstop.contracts.envelope import write_command
from backstop.references import notices_in
from backstop_allocation import queries as allocation
from backstop_views.wiring import new_simulation

DAY = "2018-10-01"


class House:
    """B is sent LA-000001, and C is sent LA-000002. B is in both divisions."""

    def __init__(self):
        self.house, self.ids = new_simulation(), count()
        self.send("house.open", rulebook="ficc", date=DAY)
        self.send("capital.record", quarter_end="2018-09-30", amount="0")
        for member, division in ("A", "GSD"), ("B", "GSD"), ("C", "GSD"), ("B", "MBSD"):
            self.send("member.admit", member=member, division=division, since="2018-01-02")
        rows = [
            {"member": member, "date": "2018-01-02", "required": "1000" if member != "A" else "0"} for member in "ABC"
        ]
        self.send("deposits.record", division="GSD", rows=rows)
        self.send("member.cease_to_act", event="a", member="A")
        self.send("loss.report", event="a", losses={"GSD": "1000"})
        assert self.owed == {"LA-000001": 500_00, "LA-000002": 500_00}

    def attempt(self, type, /, **data):
        return self.house.send(write_command(type, data, source="test", id=str(next(self.ids))))

    def send(self, type, /, **data):
        played = self.attempt(type, **data)
        assert played.outcome.reason is None
        return [json.loads(body) for body in played.notices]

    def receive(self, text="LA-000001", amount="100", statement=None, day=DAY, more=None, **references):
        fields = {"text": text, "amount": amount, "references": references, "value_date": day} | (more or {})
        return self.send("payment.receive", **fields, statement=statement or f"s{next(self.ids)}")

    def give_back(self, text="", amount="100", **references):
        return self.send("payment.return", text=text, amount=amount, references=references, value_date=DAY)

    def key(self, reference, amount="100", member="B", division="GSD"):
        return self.send("payment.record", member=member, division=division, amount=amount, reference=reference)

    @property
    def state(self):
        return self.house.states["allocation"]

    @property
    def owed(self):
        return {owed.notice: owed.unpaid for owed in allocation.unpaid(self.state)}

    @property
    def paid(self):
        return [(paid.member, paid.amount // 100) for paid in allocation.receipts(self.state) if not paid.reversed]

    @property
    def held(self):
        return [(held.direction, held.amount // 100) for held in allocation.in_suspense(self.state)]


@pytest.fixture
def house():
    return House()


@pytest.mark.parametrize(
    "text", ["LA-000012", "/RFB/la000012/", "pay LA 000012.", "OBI=LA-0000 12 THANKS", "LA\u2013000012"]
)
def test_notice_is_found_however_the_bank_passes_it_on(text):
    assert notices_in(text) == ["LA-000012"]


@pytest.mark.parametrize("text", ["FLA-000012", "LA-00012", "LA-0000123456789", "000012"])
def test_other_numbers_are_no_notice(text):
    assert notices_in(text) == []


def test_notice_comes_before_the_account_and_the_account_before_its_bank(house):
    house.send("bank_account.register", member="C", division="GSD", account="us12 345-6")
    house.send("bank_account.register", member="B", division="GSD", account="EXMPUS31")
    house.receive("LA-000001", "1", bank="W1", more={"accounts": ["US123456"]})
    house.receive("thanks", "2", bank="W2", more={"accounts": ["US123456", "EXMPUS31XXX"]})
    house.receive("thanks", "3", bank="W3", more={"accounts": ["999", "EXMPUS31XXX"]})
    assert house.owed == {"LA-000001": 496_00, "LA-000002": 498_00}
    house.send("bank_account.remove", member="C", division="GSD", account="US123456")
    house.receive("thanks", "4", bank="W4", more={"accounts": ["US123456"]})
    assert house.held == [("credit", 4)]


@pytest.mark.parametrize(
    ("text", "more", "reason"),
    [
        ("from B", {"payer": "B"}, "it quotes no notice"),
        ("LA-000009", {}, "there is no notice LA-000009"),
        ("LA-000001 LA-000002", {}, "more than one member"),
        ("", {"accounts": ["555"]}, "555 is registered for B in GSD, B in MBSD"),
        ("LA-000001", {"parts": 2}, "it stands for 2 payments"),
        ("LA-000001", {"reversal": True}, "it undoes a debit"),
    ],
)
def test_nothing_is_guessed(house, text, more, reason):
    for division in "GSD", "MBSD":
        house.send("bank_account.register", member="B", division=division, account="555")
    [notice] = house.receive(text, more=more, bank="W1")
    assert (notice["type"], house.paid, house.held) == ("suspense.opened", [], [("credit", 100)])
    assert reason in notice["data"]["reason"]


REPORTS = {
    "fedwire": lambda house: house.receive(uetr="U1", imad="I1", end_to_end="E1"),
    "report": lambda house: house.receive(uetr="u1", bank="intraday-7", end_to_end="E1"),
    "statement": lambda house: house.receive(bank="W1", imad="I1", end_to_end="E1", uetr="U1"),
    "return": lambda house: house.give_back(uetr="U1", imad="I2"),
    "its debit": lambda house: house.give_back("RETURN OF I1", bank="W2", end_to_end="E1"),
}


def test_wire_and_its_return_count_once_in_any_order():
    for order in [*permutations(REPORTS)][::7]:
        house = House()
        told = [notice["type"] for name in order for notice in REPORTS[name](house)]
        assert (told.count("payment.received"), told.count("payment.reversed")) == (1, 1), order
        assert (house.paid, house.held) == ([], []), order


@pytest.mark.parametrize(
    ("first", "second", "paid", "held"),
    [
        ({"bank": "W1"}, {"bank": "w 1", "day": "2018-10-02"}, 1, 0),
        ({"end_to_end": "E1", "uetr": "U1"}, {"other": "E1", "bank": "W1"}, 1, 0),
        ({"imad": "I1-77"}, {"bank": "W1", "text": "LA-000001 REF I1-77"}, 1, 0),
        ({}, {}, 1, 0),
        ({"bank": "W1"}, {"bank": "W2"}, 2, 0),
        ({"uetr": "U1", "end_to_end": "E1"}, {"uetr": "U2", "end_to_end": "E1"}, 2, 0),
        ({"bank": "W1", "end_to_end": "LA-000001"}, {"bank": "W2", "end_to_end": "LA-000001"}, 2, 0),
        ({"bank": "W1", "end_to_end": "E1"}, {"bank": "W2", "end_to_end": "E1", "day": "2018-10-02"}, 2, 0),
        ({"statement": "s"}, {"statement": "s"}, 2, 0),
        ({"entry": "1"}, {"entry": "1", "text": "LA-000002"}, 2, 0),
        ({"bank": "W1"}, {"bank": "W1", "amount": "75"}, 1, 1),
        ({"bank": "W1"}, {"bank": "W1", "day": "2018-11-01"}, 1, 1),
        ({"bank": "W1", "statement": "s"}, {"bank": "W1", "statement": "s"}, 1, 1),
        ({"bank": "W1", "end_to_end": "E1"}, {"bank": "W2", "end_to_end": "E1"}, 1, 1),
        ({"uetr": "U1"}, {"bank": "W1"}, 1, 1),
    ],
)
def test_second_report_is_the_same_wire_or_another_or_in_doubt(house, first, second, paid, held):
    house.receive(**first)
    house.receive(**second)
    assert (len(house.paid), len(house.held)) == (paid, held)


@pytest.mark.parametrize(
    ("reference", "amount", "held"),
    [
        ("w1", "100", 0),
        ("E1", "100", 0),
        ("FW-77", "100", 0),
        ("W1", "90", 1),
        (None, "100", 1),
        ("LA-000001", "100", 1),
    ],
)
def test_payment_keyed_by_hand_is_not_booked_again(house, reference, amount, held):
    house.key(reference, amount)
    house.receive("LA-000001 our ref FW-77", bank="W1", end_to_end="E1")
    assert (house.paid, len(house.held)) == ([("B", int(amount))], held)


def test_return_finds_a_keyed_payment_by_a_reference_that_only_the_bank_knew(house):
    house.key("W1", "60")
    house.key("W1", "40", division="MBSD")
    house.receive(bank="W1", uetr="U1")
    assert [notice["type"] for notice in house.give_back(uetr="U1")] == ["payment.reversed"] * 2
    assert house.owed["LA-000001"] == 500_00


@pytest.mark.parametrize("is_rebooked", [False, True])
def test_wire_whose_keyed_payment_was_reversed_is_held_until_it_is_returned(house, is_rebooked):
    house.key("W2")
    house.send("payment.reverse", member="B", division="GSD", reference="W2", reason="It was C's")
    house.receive(bank="W2", uetr="U1")
    assert (house.paid, house.held) == ([], [("credit", 100)])
    if is_rebooked:
        house.key("W2", member="C")
    house.give_back(uetr="U1")
    assert (house.paid, house.held) == ([], [])


def test_wire_whose_keyed_payment_was_returned_is_known(house):
    house.key("W2")
    house.give_back("RTN FW-1", other="W2")
    house.receive(bank="W2")
    assert (house.paid, house.held) == ([], [])


def test_return_does_not_clear_a_wire_whose_money_may_stand_as_another_payment(house):
    house.key(None)
    house.receive(uetr="U1")
    house.give_back(uetr="U1")
    assert house.held == [("credit", 100), ("debit", 100)]


def test_return_waits_for_a_payment_that_is_keyed_later(house):
    house.give_back("RTN FW-91")
    assert house.held == [("debit", 100)]
    house.key("FW-91")
    assert (house.paid, house.held) == ([], [])


def test_return_of_a_part_or_of_either_of_two_is_not_guessed(house):
    for uetr in "U1", "U2":
        house.receive(uetr=uetr, end_to_end="E1")
    house.give_back(amount="90", uetr="U1")
    house.give_back(end_to_end="E1", bank="W9")
    assert (len(house.paid), house.held) == (2, [("debit", 90), ("debit", 100)])
    assert "is a return" in house.attempt("suspense.assign", item="S-000001", member="B", division="GSD").outcome.reason


def test_wire_sent_again_after_its_return_counts(house):
    house.receive(uetr="U1", end_to_end="E1")
    house.give_back(uetr="U1", end_to_end="E1")
    house.receive(uetr="U2", end_to_end="E1")
    house.give_back(uetr="U1", end_to_end="E1", bank="W5")
    assert (house.paid, house.held) == ([("B", 100)], [])


def test_return_clears_a_receipt_in_suspense(house):
    house.receive("", uetr="U1")
    house.give_back(uetr="U1")
    assert house.held == []
    assert "has returned" in house.attempt("suspense.assign", item="S-1", member="B", division="GSD").outcome.reason


def test_return_of_money_that_was_refunded_is_held(house):
    house.receive(amount="700", uetr="U1")
    house.send("credit.refund", member="B", division="GSD", amount="200")
    house.give_back(amount="700", uetr="U1")
    assert (house.paid, house.held) == ([("B", 700)], [("debit", 700)])


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_batch_counts_once_whether_whole_or_wire_by_wire(house, order):
    reports = [
        {"text": "LA-000001", "amount": "60", "batch": "W1", "uetr": "U1", "statement": "s"},
        {"text": "LA-000002", "amount": "40", "batch": "W1", "uetr": "U2", "statement": "s"},
        {"text": "", "bank": "W1", "more": {"parts": 2}},
    ]
    for place in order:
        house.receive(**reports[place])
    assert (house.paid, house.held) == ([("B", 60), ("C", 40)], [])


def test_item_is_shared_out_and_never_for_more_than_it_is(house):
    house.receive("", bank="W1")
    house.send("suspense.assign", item="S-000001", member="B", division="GSD", amount="30")
    to_c = {"item": "S-000001", "member": "C", "division": "GSD"}
    assert "only $70.00" in house.attempt("suspense.assign", **to_c, amount="71").outcome.reason
    assert "not a Loss Allocation" in house.attempt("suspense.assign", **to_c, notice="LA-000001").outcome.reason
    house.send("suspense.assign", **to_c)
    assert (house.paid, house.held) == ([("B", 30), ("C", 70)], [])
    assert "is booked" in house.attempt("suspense.assign", **to_c).outcome.reason
    house.give_back(other="W1")
    assert house.paid == []


def test_wrong_dismissal_or_assignment_is_put_right_by_assigning(house):
    house.receive("", bank="W1")
    house.send("suspense.dismiss", item="S-000001", reason="Interest")
    house.receive("", bank="W1")
    assert house.held == []
    house.send("suspense.assign", item="S-000001", member="B", division="GSD")
    house.send("payment.reverse", member="B", division="GSD", reference="W1", reason="It was C's")
    house.send("suspense.assign", item="S-000001", member="C", division="GSD")
    assert house.paid == [("C", 100)]


def test_return_follows_a_wire_that_was_moved_to_another_member(house):
    house.receive(bank="W1", uetr="U1")
    house.send("payment.reverse", member="B", division="GSD", reference="U1", reason="It was C's")
    house.key("U1", member="C")
    house.receive(bank="W1")
    assert house.paid == [("C", 100)]
    house.give_back(other="W1")
    assert (house.paid, house.held) == ([], [])


@pytest.mark.parametrize("seed", range(4))
def test_any_mix_is_decided_alike_by_a_house_that_restarts_from_its_snapshot(seed):
    chance, steady, restarted, snapshot = random.Random(seed), House(), House(), TypeAdapter(allocation.State)
    pick = chance.choice
    for _ in range(150):
        kinds = chance.sample(["uetr", "bank", "end_to_end", "batch", "entry"], pick([0, 1, 1, 2]))
        amount, whose = pick(["40", "60", "100"]), {"member": pick("BC"), "division": "GSD"}
        reference, item = f"REF{chance.randrange(12)}", f"S-{chance.randrange(1, 20)}"
        wire = {"amount": amount, "references": {kind: f"REF{chance.randrange(12)}" for kind in kinds}}
        wire |= {"text": pick(["", "LA-000001", "LA-000002", reference]), "statement": pick("stuvw")}
        type, data = pick(
            [
                *[("payment.receive", wire)] * 3,
                ("payment.return", wire),
                ("payment.record", whose | {"amount": amount, "reference": pick([reference, None])}),
                ("payment.reverse", whose | {"reference": reference, "reason": "x"}),
                ("credit.refund", whose | {"amount": amount}),
                ("suspense.assign", whose | {"item": item, "amount": pick([amount, None])}),
                ("suspense.dismiss", {"item": item, "reason": "x"}),
            ]
        )
        restarted.house.deciders["allocation"].state = snapshot.validate_json(snapshot.dump_json(restarted.state))
        assert steady.attempt(type, **data).notices == restarted.attempt(type, **data).notices
        assert all(0 <= wire.held <= wire.amount for wire in steady.state.bank.wires)
    assert steady.state == restarted.state and steady.paid and steady.held
