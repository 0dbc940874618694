"""All that a service is written against: its state, its rules, and how events change the state.

A rule is a generator from a state and a message to events. It changes nothing itself: each event is
applied before the rule resumes. It may refuse a command, but only before its first event.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from typing import Any, Generic, NamedTuple, TypeVar, get_type_hints

from backstop.calendar import Calendar
from backstop.contracts.base import Event
from backstop.contracts.events.house import CalendarAmended, DayBegan, HouseOpened
from backstop.rulebooks.rulebook import Rulebook


class Refusal(Exception):
    """The rules do not allow a command. The message says what was wrong, and what to do."""


def some_of(names: Sequence[str], separator: str = ", ") -> str:
    """A list for a refusal, kept short enough to read."""
    return separator.join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a refusal, if an id is a near miss. Case and leading zeros are the usual slips."""
    plain = {other.casefold().lstrip("0"): other for other in sorted(known, reverse=True)}
    near = get_close_matches(name[:64].casefold().lstrip("0"), plain, n=1, cutoff=0.66)
    return f": did you mean {plain[near[0]]}?" if near else ""


def refuse_strangers(names: Iterable[str], members: Mapping[str, object], division: str) -> None:
    if strangers := sorted(set(names) - members.keys()):
        verb = "is not a member" if len(strangers) == 1 else "are not members"
        hint = did_you_mean(strangers[0], members) if len(strangers) == 1 else ""
        raise Refusal(f"{some_of(strangers)} {verb} of {division}{hint}")


class Post(NamedTuple):
    """An entry for public streams, committed together with the events beside it."""

    streams: Sequence[str]
    number: int
    body: bytes


class Feedback(NamedTuple):
    """What services further down have published since it was last taken (see `topology.FEEDBACK`)."""

    events: Sequence[Event]


@dataclass
class HouseState:
    """What every service knows. The runtime keeps it up to date."""

    opened_with: Rulebook | None = None
    today: date = date.min
    calendar: Calendar = field(default_factory=Calendar)

    @property
    def rulebook(self) -> Rulebook:
        if self.opened_with is None:
            raise Refusal("the house is not open: send house.open first")
        return self.opened_with

    def check_division(self, division: str) -> None:
        if division not in self.rulebook.divisions:
            known = ", ".join(self.rulebook.divisions)
            raise Refusal(f"{self.rulebook.corporation} has no division {division}: it has {known}")


S = TypeVar("S", bound=HouseState)
E = TypeVar("E", bound=Event)
M = TypeVar("M")

Rule = Callable[[S, M], Iterable[Event | Post]]


def _open_house(state: HouseState, event: HouseOpened) -> None:
    state.opened_with = event.rulebook
    state.today = event.date
    state.calendar = Calendar(set(event.holidays), set(event.bank_holidays))


def _begin_day(state: HouseState, event: DayBegan) -> None:
    state.today = event.date


def _amend_calendar(state: HouseState, event: CalendarAmended) -> None:
    state.calendar.amended[event.day] = event.open


HOUSE_CHANGES: dict[str, Callable[[Any, Any], None]] = {
    HouseOpened.type: _open_house,
    DayBegan.type: _begin_day,
    CalendarAmended.type: _amend_calendar,
}


class Evolve(Generic[S]):
    """How each event changes a state. Decorate a function of a state and one annotated `event`."""

    def __init__(self, *parts: "Evolve[S]") -> None:
        self.changes = dict(HOUSE_CHANGES)
        for part in parts:
            self.changes |= part.changes

    def __call__(self, change: Callable[[S, E], None]) -> Callable[[S, E], None]:
        self.changes[get_type_hints(change)["event"].type] = change
        return change


def on(message: type[M], *rules: Rule[S, M]) -> tuple[type, Sequence[Rule[S, Any]]]:
    """A message, and the rules that decide it in turn."""
    return message, rules


def remember(state: HouseState, event: Event) -> Iterable[Event]:
    """Copy another service's event, since a service is rebuilt from its own stream alone."""
    return (event,)


class Service(Generic[S]):
    def __init__(
        self,
        name: str,
        state: type[S],
        evolve: Evolve[S],
        rules: Iterable[tuple[type, Sequence[Rule[S, Any]]]],
        feedback: Iterable[type[Event]] = (),
    ) -> None:
        self.name = name
        self.state = state
        self.changes = evolve.changes
        self.rules: dict[type, list[Rule[S, Any]]] = {}
        for message, deciding in rules:
            self.rules.setdefault(message, []).extend(deciding)
        self.feedback = frozenset(feedback)

    def takes(self, event: type[Event]) -> bool:
        return event in self.rules or event in self.feedback or event.type in HOUSE_CHANGES
