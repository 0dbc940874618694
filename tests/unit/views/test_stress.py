"""`backstop stress`, and its arrays against the live rules."""

import copy
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from backstop import splits
from backstop.money import dollars
from backstop_allocation.sweeps import splits as array_splits
from backstop_allocation.sweeps.limits import LARGEST_TOTAL
from backstop_views.what_ifs.stress import StressTest
from tests.support.crises import collateral, default, gsd, nscc, withdraw
from tests.support.house import House, millions
from tests.support.random_crisis import random_crisis

SIZES = st.sampled_from([5, 10**4, 10**12, LARGEST_TOTAL // 8]).flatmap(
    lambda most: st.tuples(
        st.lists(st.integers(0, 8 * most), min_size=1, max_size=4),
        st.lists(st.tuples(st.integers(1, most), st.integers(0, most)), min_size=1, max_size=8),
    )
)


@given(SIZES)
def test_array_split_is_the_live_split(sizes):
    amounts, members = sizes
    weights, room = ({str(n): member[side] for n, member in enumerate(members) if member[1]} for side in (0, 1))
    columns = np.array(members, np.int64).T

    parts = array_splits.split_within(np.array(amounts), columns[0], np.tile(columns[1], (len(amounts), 1)))

    assert [{str(n): part for n, part in enumerate(row) if part} for row in parts.tolist()] == [
        splits.split_within(amount, weights, room) for amount in amounts
    ]


def really(house, losses):
    """Default these members on a copy of the whole house, and see every round out."""
    house = copy.copy(house)
    house.simulation, house.bodies, house.lines = copy.deepcopy(house.simulation), [], []
    state = house.state("allocation")
    house.advance(str(state.calendar.on_or_after(state.today)))
    for member, own in losses.items():
        house.send("member.cease_to_act", event=f"of {member}", member=member, divisions=list(own))
    for member, own in losses.items():
        house.send("loss.report", event=f"of {member}", losses={d: dollars(loss) for d, loss in own.items()})
    falls = [(d, state.waterfalls[d][f"of {member}"]) for member, own in losses.items() for d in own]
    while any(fall.awaiting_round for _, fall in falls):
        house.advance(str(state.calendar.after(state.today, 6)))
    totals, charges = Counter(), Counter()
    for division, fall in falls:
        for step in ("defaulters_resources", "contribution", "tier_one", "unallocated"):
            totals[division, step] += getattr(fall, step)
        charges.update({(division, member): amount for member, amount in fall.charges.items()})
    for notice in house.notices("loss_allocation.notice", service=None):
        if any(event.startswith("of ") for event in notice["events"]):
            totals[notice["division"], "rounds"] = max(notice["round"], totals[notice["division"], "rounds"])
    return +totals, +charges


def check_against_the_live_rules(house, chance):
    state = house.state("membership")
    losses = {}
    for held in state.memberships(lambda held: held.default is None and not held.has_left_by(state.today)):
        losses.setdefault(held.member, {})[held.division] = chance.randint(1, chance.choice([20, 60, 300]) * 10**8)
    test = StressTest(house.simulation, losses)
    for case in chance.sample(list(test.cases()), min(len(test), 5)):
        totals, charges = really(house, {member: losses[member] for member in case.defaulters})

        steps = ("defaulters_resources", "contribution", "tier_one", "unallocated", "rounds")
        assert +Counter({(f.division, step): getattr(f, step) for f in case.falls for step in steps}) == totals
        by_member = zip(test.pools, case.charges.tolist(), strict=True)
        assert {(d, m): c for d, row in by_member for m, c in zip(test.members, row, strict=True) if c} == charges
    threshold = chance.choice(list(test.thresholds()))
    if threshold.loss_above:
        at, above = (
            really(house, {threshold.defaulter: {threshold.division: threshold.loss_above + cent}})[0]
            for cent in (0, 1)
        )
        assert at[threshold.division, "rounds"] < threshold.round <= above[threshold.division, "rounds"]


def part_way_through(seed, chance):
    """A random crisis, stopped at any point: before a default, or with rounds open, losses waiting and members gone."""
    whole = random_crisis(seed)
    house = House(whole.state("intake").rulebook.name)
    for body in whole.bodies[1 : -chance.randint(40, 110)]:
        house.play(body.replace(b'"source": "test"', b'"source": "earlier"'))
    for quarter_end in ("2018-12-31", "2019-03-31"):
        house.attempt("capital.record", quarter_end=quarter_end, amount=dollars(chance.randint(0, 90 * 10**8)))
    state = house.state("allocation")
    for division in state.rulebook.divisions:
        house.admit(division, {"NEW": 15}, since=str(state.today))
    if state.books and state.books[-1].rounds and chance.random() < 0.4:
        house.attempt("date.advance", date=str(state.calendar.after(state.books[-1].rounds[-1].withdrawal_deadline)))
    return house


@pytest.mark.parametrize("seed", range(16))
def test_every_figure_is_that_of_the_live_rules(seed):
    chance = random.Random(seed)

    check_against_the_live_rules(part_way_through(seed, chance), chance)


@pytest.mark.parametrize("open_house", [gsd, nscc])
@pytest.mark.parametrize("seed", range(3))
def test_round_that_is_closed_to_withdrawals_is_filled_as_by_the_live_rules(open_house, seed):
    house = open_house({"A": 30, "B": 20, "C": 45.67, "D": 11, "E": 8}, capital=10)
    [division, *_] = house.state("intake").rulebook.divisions
    withdraw(default(house, "A", 40, division), "C", division=division).advance("2019-03-12")

    check_against_the_live_rules(house, random.Random(seed))


@pytest.fixture
def stress(view, tmp_path):
    def run(house, text, *flags):
        (tmp_path / "losses.csv").write_text(text)
        return view(house, "stress", tmp_path / "losses.csv", "--unit", "millions", *flags)

    return run


def records(ran, kind, key):
    assert ran.status == 0, ran.err
    return {"+".join(line[key]) if kind == "case" else line[key]: line for line in ran.lines if line["record"] == kind}


LOSSES = "Member,Stress loss\nA,250\nB,500\nC,0\n"


def three(open_house):
    house = open_house({"A": 100, "B": 100, "C": 300}, capital=100)
    return collateral(house, "A", *house.state("intake").rulebook.divisions[:1], cash=120)


def test_at_ficc_each_of_a_pair_is_charged_for_the_other(stress):
    ran = stress(three(gsd), LOSSES, "--json", "--charges")

    cases = records(ran, "case", "defaulters")
    assert list(cases) == ["A", "B", "C", "A+B", "A+C", "B+C"]
    pair = cases["A+B"]
    assert [pair[step] for step in ("defaulters_resources", "contribution", "tier_one", "on_defaulters")] == [
        millions(amount) for amount in (120, 50, 580, 160)
    ]
    assert pair["divisions"]["GSD"]["charges"] == {"A": millions(140), "B": millions(20), "C": millions(420)}
    assert (cases["A"]["rounds"], cases["B"]["rounds"], cases["C"]["rounds"]) == (1, 2, 0)


def test_at_nscc_neither_of_a_pair_pays(stress):
    pair = records(stress(three(nscc), LOSSES, "--json", "--charges"), "case", "defaulters")["A+B"]

    assert pair["divisions"]["NSCC"]["charges"] == {"C": millions(580)}


def test_worst_case_is_of_the_cases_that_a_member_survives(stress):
    worst = records(stress(three(gsd), LOSSES, "--json"), "worst_case", "member")

    assert (worst["C"]["amount"], worst["C"]["defaulters"]) == (millions(420), ["A", "B"])
    assert (worst["C"]["single_amount"], worst["C"]["single_defaulter"]) == (millions(337.5), "B")
    assert (worst["A"]["amount"], worst["A"]["defaulters"]) == (millions(112.5), ["B"])


def test_second_round_begins_above_own_resources_contribution_and_caps(stress):
    found = records(stress(three(gsd), LOSSES, "--json"), "next_round", "defaulter")

    assert (found["A"]["round"], found["A"]["loss_above"]) == (2, millions(120 + 50 + 400))


def test_brokers_alone_never_reach_a_second_round(stress):
    house = gsd({"A": 100}).admit("GSD", {"K": 40}, kind="inter_dealer_broker")

    ran = stress(house, "member,loss\nA,12\n", "--json")

    assert records(ran, "case", "defaulters")["A"]["unallocated"] == millions(7)
    assert records(ran, "next_round", "defaulter")["A"]["loss_above"] is None


def test_tables_put_the_worst_first_and_say_who_has_no_collateral(stress):
    ran = stress(three(gsd), LOSSES, "--top", "1")

    assert "A + B" in ran.out and "A + C" not in ran.out and "and 2 more" in ran.out
    assert "No collateral is recorded for B, C" in ran.out


def test_all_faults_in_the_file_come_at_once(stress):
    house = three(gsd).admit("MBSD", {"B": 5})

    ran = stress(house, "member,loss\nA,1\nZ,1\nB,1\nA,2\nC,(3)\nC,lots\n")

    assert (ran.status, ran.out) == (2, "")
    for fault in ("Z is not a member", "B is in GSD and MBSD", "A is in row 2 too", "for a gain", "row 7, column B"):
        assert fault in ran.err


def test_unknown_division_is_a_fault_in_its_own_column(stress):
    assert (
        "column B (division): FICC has no division NSCC" in stress(three(gsd), "member,division,loss\nA,NSCC,1\n").err
    )


def test_member_that_has_defaulted_is_passed_over(stress):
    ran = stress(default(three(gsd), "A"), LOSSES, "--json")

    assert list(records(ran, "case", "defaulters")) == ["B", "C", "B+C"]
    assert "A in GSD" in ran.err


@pytest.mark.parametrize(
    ("house", "text", "cause"),
    [
        (lambda: House().admit("GSD", {"A": 1, "B": 1}), "A,1", "no capital requirement for 2018-12-31"),
        (lambda: gsd({"A": 1}).send("member.admit", member="B", division="GSD"), "A,1", "no GSD Required Fund Deposit"),
        (lambda: gsd({"A": 1, "B": 1}), "A,5000", "over 200 rounds"),
        (lambda: gsd({"A": 1, "B": 1}), "A,900000000", "the limit is"),
    ],
)
def test_what_cannot_be_tested_is_named(stress, house, text, cause):
    ran = stress(house(), f"member,loss\n{text}\n")

    assert ran.status == 2
    assert cause in ran.err
