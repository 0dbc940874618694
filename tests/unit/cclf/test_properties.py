from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from backstop.contracts.commands.cclf import IssueEstimates
from backstop.money import dollars, parse_dollars
from backstop.rulebooks.rulebook import load_rulebook
from backstop.runtime.decider import Decider
from backstop_cclf.needs import Obligations, family_of
from backstop_cclf.service import service
from backstop_cclf.sizing import size
from tests.support.facility import Facility, row

BILLION = 10**11
MEMBERS = "ABCDEF"
RULES = load_rulebook("ficc").cclf
DAYS = [date(2016, 9, 12) + timedelta(n) for n in range(5)]

members = st.sampled_from(MEMBERS)
amounts = st.integers(1, 70 * BILLION) | st.integers(1, 28).map(lambda halves: halves * 5 * BILLION // 2)
obligations = st.builds(Obligations, amounts, amounts, st.just(0) | st.integers(-BILLION, BILLION))
histories = st.dictionaries(st.sampled_from(DAYS), st.dictionaries(members, obligations, min_size=1), min_size=1)
affiliations = st.fixed_dictionaries(dict.fromkeys(MEMBERS, st.sampled_from([None, "X", "Y"])))
studies = st.builds(
    IssueEstimates,
    look_back_start=st.just(DAYS[0]),
    look_back_end=st.just(DAYS[-1]),
    liquidity_percentage=st.integers(20, 30).map(lambda percent: Decimal(percent) / 100),
    receive_scaling_factor=st.integers(65, 85).map(lambda percent: Decimal(percent) / 100),
    halved_tiers=st.lists(st.integers(1, 12), max_size=4),
)


def families_of(affiliation):
    return {member: family_of(member, family) for member, family in affiliation.items()}


@given(histories, affiliations, studies)
def test_amounts_sum_to_the_facility_whatever_the_order_of_the_input(history, affiliation, study):
    sizing = size(history, families_of(affiliation), MEMBERS, study, RULES)

    needs = Counter()
    for day, rows in history.items():
        for member, (receive, _, funds_only) in rows.items():
            needs[day, affiliation[member] or member] += receive + funds_only
    cover_1 = max(0, *needs.values())
    buffer = max(int((cover_1 * study.liquidity_percentage).quantize(Decimal(1), "ROUND_HALF_UP")), 15 * BILLION)
    assert sum(share.regular for share in sizing.shares.values()) == 15 * BILLION
    assert sum(share.regular + share.supplemental for share in sizing.shares.values()) == cover_1 + buffer
    backwards = {day: dict(reversed(rows.items())) for day, rows in reversed(history.items())}
    assert size(backwards, families_of(affiliation), MEMBERS[::-1], study, RULES) == sizing


@given(histories, affiliations, studies)
def test_supplemental_amount_is_within_a_cent_of_the_rules_two_steps(history, affiliation, study):
    sizing = size(history, families_of(affiliation), MEMBERS, study, RULES)

    floors = [(15 + 5 * n) * BILLION for n in range(12)]
    floors += [floors[number - 1] + 5 * BILLION // 2 for number in set(study.halved_tiers)]
    days = [(member, day.receive + day.funds_only) for rows in history.values() for member, day in rows.items()]
    tiers = [reached for floor in floors if (reached := [member for member, need in days if need > floor])]
    assert len(sizing.tiers) == len(tiers)
    for member in MEMBERS if tiers else ():
        exact = sum(
            Fraction(len(tier), sum(map(len, tiers))) * Fraction(tier.count(member), len(tier)) for tier in tiers
        )
        assert abs(sizing.shares[member].supplemental - exact * sizing.aggregate_supplemental) < 1


events = st.sampled_from("ef")
securities = st.sampled_from(["treasury", "mbs"])
part = st.none() | st.integers(1, 3 * BILLION).map(dollars)
transactions = st.integers(1, 4).map("CCLF-{}".format)
deliveries = st.builds(
    lambda member, amount, kind: {
        "member": member,
        "amount": dollars(amount),
        "security": kind,
        "security_class": kind,
    },
    st.sampled_from("ABCD"),
    st.integers(1, 25 * BILLION),
    securities,
)


def step(type, **fields):
    return st.tuples(st.just(type), st.fixed_dictionaries(fields))


declarations = step(
    "cclf.declare_event",
    event=events,
    pricing_rate=st.just("0.02"),
    obligations=st.lists(deliveries, min_size=1, max_size=4),
)
steps = st.one_of(
    declarations,
    step("cclf.draw", event=events),
    step("cclf.liquidate", event=events, security=securities, amount=part, settles_on=st.sampled_from([0, 0, 2])),
    step("cclf.repurchase", transaction=transactions, amount=part, settles_on=st.sampled_from([0, 0, 2])),
    step("cclf.close_out", transaction=transactions, securities_value=st.just("1")),
    step("cclf.reverse_draw", event=events, reason=st.just("x")),
    step("cclf.cancel_repurchase", transaction=transactions, reason=st.just("x")),
    step("cclf.reinstate", transaction=transactions, reason=st.just("x")),
    step("cclf.record_liquid_resources", bank_loans=st.integers(0, 5 * BILLION).map(dollars)),
    members.map(lambda member: ("member.cease_to_act", {"event": member.lower(), "member": member})),
    step("date.advance", date=st.sampled_from([1, 3, 31])),
)


class Watched(Facility):
    """Also rebuilds cclf from its events, as they would be stored."""

    def __init__(self, members):
        self.replica, self.defaulters, self.draws = Decider(service), set(), {"e": [], "f": []}
        super().__init__(members)

    def play(self, body):
        played = super().play(body)
        for _, event in played.events("cclf"):
            self.replica.evolve(type(event).model_validate_json(event.model_dump_json()))
        return played

    def step(self, type, fields):
        today = self.state("cclf").today
        days = {name: str(today + timedelta(fields[name])) for name in ("date", "settles_on") if name in fields}
        if self.attempt(type, **fields | days).outcome.rejected:
            return
        if type in ("cclf.declare_event", "cclf.draw"):
            self.draws[fields["event"]].append(
                sum(parse_dollars(row["amount"]) for row in fields.get("obligations", ()))
            )
        if type == "cclf.reverse_draw":
            self.draws[fields["event"]].pop()
        if type == "member.cease_to_act":
            self.defaulters.add(fields["member"])

    def sums(self, *types):
        return sum((Counter({m: parse_dollars(a) for m, a in self.amounts(type).items()}) for type in types), Counter())


# Shrinking would play a house thousands of times, and the runs are short already.
@settings(max_examples=30, phases=[Phase.generate])
@given(st.lists(st.integers(1, 30), min_size=6, max_size=6), declarations, st.lists(steps, min_size=4, max_size=12))
def test_nobody_ever_lends_past_its_limit_and_every_cent_owed_is_accounted_for(peaks, first, later):
    house = Watched(MEMBERS).record(*map(row, MEMBERS, peaks)).size()
    limits = {member: parse_dollars(total) for member, total in house.totals().items()}
    defaults = [("member.cease_to_act", {"event": member.lower(), "member": member}) for member in "EF"]

    for type, fields in [*defaults, first, *later]:
        before, shortfalls = house.sums("cclf.transaction_opened"), len(house.notices("cclf.shortfall"))
        house.step(type, fields)
        opened = house.sums("cclf.transaction_opened")
        lent = opened - house.sums("cclf.repurchased", "cclf.closed_out")

        assert all(lent[member] <= limits[member] for member in MEMBERS)
        assert type == "cclf.reinstate" or not house.defaulters & (opened - before).keys()
        for member in set(MEMBERS) - house.defaulters:
            assert house.state("cclf").room(member) == limits[member] - lent[member]
            assert lent[member] == limits[member] or len(house.notices("cclf.shortfall")) == shortfalls

    state = house.state("cclf")
    unfinanced = sum(delivery.amount for event in state.events.values() for delivery in event.unfinanced)
    lent = house.sums("cclf.transaction_opened").total() - house.sums("cclf.ending_reversed").total()
    void = sum(parse_dollars(amount) for (amount,) in house.table("cclf.repurchased", "amount", void=True))
    from_resources = sum(event.from_resources for event in state.events.values())
    assert lent - void + from_resources + unfinanced == sum(map(sum, house.draws.values()))
    snapshots = TypeAdapter(service.state)
    assert house.replica.state == state == snapshots.validate_json(snapshots.dump_json(state))
