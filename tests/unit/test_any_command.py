"""No well-formed command, however senseless, may stop a service. It is accepted, or refused with a reason."""

import json
import random
from datetime import timedelta

import pytest

from backstop.contracts import catalogue
from backstop.contracts.envelope import write_command
from backstop_files.scenarios.examples import examples
from backstop_files.scenarios.scenario import load_scenario
from backstop_files.shapes import shape_of
from backstop_views.wiring import new_simulation

AMOUNTS = ["0", "0.01", "5", "1000000", "250000000.33", "9000000000", "-7000000"]
DECIMALS = ["0", "0.0001", "0.025", "0.25", "0.8", "0.99", "1", "4.5", "-0.5"]
DAYS = [-400, -183, -30, -1, 0, 0, 1, 1, 2, 3, 10, 15, 200]
# Fields that draw on the same ids.
KIN = {"counterparty": "member", "account": "member", "members": "member", "affiliates": "member"}


class Monkey:
    """Fills in contracts at random, from the words that an example uses."""

    def __init__(self, seed, steps):
        self.chance, self.words = random.Random(seed), {"transaction": ["CCLF-1", "CCLF-2"], "notice": ["LA-000001"]}
        for step in steps:
            self.learn("", json.loads(step.body)["data"])

    def learn(self, name, value):
        if isinstance(value, str):
            if value not in self.words.setdefault(name, []):
                self.words[name].append(value)
        elif isinstance(value, dict | list):
            for key, inner in value.items() if isinstance(value, dict) else ((name, item) for item in value):
                self.learn(key, inner)

    def value(self, name, shape, today):
        pick = self.chance.choice
        match shape.kind:
            case "object":
                given = {key: field for key, field in shape.fields.items() if field.required or pick([0, 0, 1])}
                return {key: self.value(key, field, today) for key, field in given.items()}
            case "list":
                return [self.value(name, shape.item, today) for _ in range(pick([1, 1, 2]))]
            case "map":
                by_division = name == "losses" or shape.item.kind == "map"
                return {pick(self.words["division" if by_division else "member"]): self.value("", shape.item, today)}
            case "date":
                return str(today + timedelta(pick(DAYS)))
        known = self.words.get(KIN.get(name, name), [])
        others = {"dollars": AMOUNTS, "decimal": DECIMALS, "integer": [1, 2, 5], "boolean": [True, False]}
        return pick(known if known and pick([0, 1, 1, 1]) else others.get(shape.kind) or shape.choices or ["x", "y"])


def play_at_random(name, seed, commands):
    """The example's own steps go on in between, so that there is something to break. Gives the types accepted."""
    steps = load_scenario(examples()[name]).steps
    monkey, house, accepted = Monkey(seed, steps), new_simulation(), set()
    first = monkey.chance.randrange(len(steps) // 2, len(steps))
    for step in steps[:first]:
        house.send(step.body)
    for number in range(commands):
        if number % 5 == 0 and first + number // 5 < len(steps):
            house.send(steps[first + number // 5].body)
        kind = monkey.chance.choice(sorted(catalogue.commands()))
        data = monkey.value("", shape_of(catalogue.commands()[kind]), house.states["intake"].today)
        if not house.send(write_command(kind, data, source="test", id=str(number))).outcome.rejected:
            accepted.add(kind)
    return accepted


@pytest.mark.parametrize("name", examples())
def test_every_command_is_accepted_or_refused(name):
    assert len(set().union(*(play_at_random(name, seed, 400) for seed in range(3)))) > 15
