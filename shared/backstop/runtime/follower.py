"""The worker of every service but intake. It takes the commands in intake's order.

For command N it waits for those of its upstream services that may publish for N, and for no others.

That holds only for commands that this edition numbered. An earlier one had other ideas of who publishes, and left
the services at different positions, so one that lagged may now publish for a command that others have passed.
For each inherited command a service therefore waits for all those upstream, and takes whatever it has not yet had.
After the last comes the handover, a turn with no command, in which a service that did not lag does the same.
"""

from collections.abc import Mapping
from functools import cache, partial
from math import ceil
from typing import Any, NamedTuple, cast

from backstop.contracts.base import Command, Event
from backstop.contracts.entry import Referring
from backstop.contracts.events.house import CommandAccepted, DayBegan
from backstop.runtime.citations import Citation
from backstop.runtime.decider import Decider
from backstop.runtime.inbox import Inbox, reaches_the_end
from backstop.runtime.interests import EDITION_BEGAN, concerns, concerns_heir
from backstop.runtime.progress import Progress, Stage
from backstop.runtime.records import EDITION, GENESIS, HANDOVER, Damaged, Link, Record, command_of, read_record
from backstop.runtime.worker import BATCH_SIZE, CommandFailed, Reply, Worker, progress_in
from backstop.streams import NOTICES, events
from backstop.streams import progress as progress_stream
from backstop.topology import CITING, FEEDBACK, INTAKE, NOTIFICATIONS, UPSTREAM

_DAY_BEGAN = DayBegan.type.encode()


class Route(NamedTuple):
    """The inboxes that a command's turn needs, by source."""

    command: type[Command]
    upstream: dict[str, Inbox]
    feedback: dict[str, Inbox]
    awaited: bool
    cites: bool


class Follower(Worker):
    def __init__(self, decider: Decider[Any], progress: Progress, batch_size: int = BATCH_SIZE) -> None:
        super().__init__(decider, progress, batch_size)

        def inbox(source: str) -> Inbox:
            cursor = progress.cursors.get(events(source), GENESIS)
            return Inbox(source, cursor, cache(partial(concerns, decider.service, source)))

        self._intake = inbox(INTAKE)
        self._upstream = {source: inbox(source) for source in UPSTREAM[self.name]}
        self._feedback = {source: inbox(source) for source in FEEDBACK.get(self.name, ())}
        self._inboxes = [self._intake, *self._upstream.values(), *self._feedback.values()]
        self._gathering: list[Inbox] = []
        self._citation: Citation | None = None
        self._unread = False
        self._route = cache(self._find_route)
        self._usual_concerns = self._intake.wanted
        if self.stage is not Stage.SETTLED:
            self._inherit()

    def _inherit(self) -> None:
        self._intake.wanted = cache(partial(concerns_heir, self.decider.service))
        if self.stage is Stage.BEGUN:
            for box in (self._intake, *self._upstream.values()):
                box.rewind(self.position)

    def _inputs(self) -> dict[str, bytes]:
        reading = [box for box in (self._intake, *self._upstream.values()) if not box.is_full(self.batch_size)]
        # One that is full of late events may not yet have reached the turn that is waited for.
        reading += [box for source, box in self._upstream.items() if source in self.waiting_for]
        reading += self._gathering
        asked = {box.stream: box.head.id for box in reading} | {box.progress_stream: GENESIS.id for box in reading}
        return asked | self._citation.inputs() if self._citation else asked

    def _receive(self, reply: Reply, asked: Mapping[str, bytes]) -> None:
        self._unread = False
        if self._intake.head == GENESIS and not self.committed.commits and self.stage is Stage.SETTLED:
            self._join(reply)
        if self._citation and NOTICES in asked and self._can_cite(reply):
            self._citation.receive(reply)
        for box in self._inboxes:
            if box.stream in asked:
                entries = reply.get(box.stream, ())
                to_the_end = reaches_the_end(entries, self.batch_size)
                self._unread |= box.receive(entries, progress_in(reply, box.progress_stream), to_the_end)

    def _join(self, reply: Reply) -> None:
        """A service that never ran may be starting on a house that an earlier edition opened."""
        for entry in reply.get(self._intake.stream, ())[:1]:
            if (edition := read_record(self._intake.stream, entry).edition) < EDITION:
                self._begin(edition)
                self._inherit()

    def _can_cite(self, reply: Reply) -> bool:
        """The handover may yet issue the notice."""
        return self.stage is not Stage.SETTLED or progress_in(reply, progress_stream(NOTIFICATIONS)).is_settled

    def _cursors(self) -> dict[str, Link]:
        return {box.stream: box.cursor for box in self._inboxes}

    def work(self) -> bool:
        reading = self._inputs().keys()
        self.waiting_for, self._gathering = [], []
        while (turn := self._intake.next_turn) is not None and turn <= self._intake.finished:
            if self._is_full or not (self._try(int(turn)) if turn == int(turn) else self._try_handover(turn)):
                break
        reached = self._intake.finished if turn is None else min(ceil(turn) - 1, self._intake.finished)
        self.position = max(self.position, int(reached))
        return self._is_full or self._unread or not self._inputs().keys() <= reading

    def _find_route(self, subject: bytes, moves_house: bool, begins_day: bool, inherited: bool) -> Route:
        command = command_of(subject)
        # A command of intake's that moved nothing, such as a change to today's date, holds nobody up.
        publishers = command.publishers if moves_house or command.owner != INTAKE else frozenset()
        upstream = {source: box for source, box in self._upstream.items() if inherited or source in publishers}
        consulted = command.consults if command.owner == self.name else ()
        feedback = {source: box for source, box in self._feedback.items() if begins_day or source in consulted}
        cites = command.owner == self.name and self.name in CITING and command.cited_notice is not Command.cited_notice
        return Route(command, upstream, feedback, inherited or self.name in publishers, cites)

    def _try(self, number: int) -> bool:
        accepted, *upstream = self._intake.peek(number)
        begins_day = bool(upstream) and any(record.type == _DAY_BEGAN for record in upstream)
        inherited = self.stage is not Stage.SETTLED
        route = self._route(accepted.subject, bool(upstream), begins_day, inherited)
        before = number - 1 if inherited else number - 1 + HANDOVER
        for source, box in route.upstream.items():
            if box.finished < number:
                self.waiting_for.append(source)
        for source, box in route.feedback.items():
            if box.finished < before:
                self.waiting_for.append(source)
        cited = self._cited(accepted) if route.cites else []
        if self.waiting_for:
            self._gathering = list(route.feedback.values())
            return False
        self._intake.take(number)
        for box in route.upstream.values():
            upstream += box.take(number)
        feedback: list[Record] = []
        for box in route.feedback.values():
            feedback += box.take(number - 1 + HANDOVER)
        self._citation = None
        self._decide(accepted, route.command, feedback, upstream, cited)
        self.awaited |= route.awaited
        return True

    def _try_handover(self, turn: float) -> bool:
        if self._intake.peek(turn)[-1].edition < EDITION:
            # An earlier edition's own handover. What it added upstream is taken with the next command.
            self._intake.take(turn)
            return True
        self.waiting_for = [source for source, box in self._upstream.items() if box.finished < turn]
        if self.waiting_for:
            return False
        late = [record for record in self._intake.take(turn) if record.type != EDITION_BEGAN]
        late += [record for box in self._upstream.values() for record in box.take(turn)]
        self.position = int(turn)
        try:
            self._hand_over(self.decider.open_turn((), map(Record.dated, late), None))
        except Exception as error:
            raise CommandFailed(self.position, f"the handover to edition {EDITION}") from error
        self._intake.wanted = self._usual_concerns
        return True

    def _cited(self, accepted: Record) -> list[Event]:
        if self._citation is None:
            if (sequence := cast(CommandAccepted, accepted.event()).command.cited_notice()) is None:
                return []
            self._citation = Citation(accepted.number, sequence)
        if self._citation.found is None:
            self.waiting_for.append(NOTIFICATIONS)
            return []
        return [self._citation.found]

    def _decide(
        self,
        accepted: Record,
        command: type[Command],
        feedback: list[Record],
        upstream: list[Record],
        cited: list[Event],
    ) -> None:
        try:
            own = cast(CommandAccepted, accepted.event()) if command.owner == self.name else None
            taken, dated = [*map(Record.event, feedback), *cited], map(Record.dated, upstream)
            if self.stage is Stage.SETTLED:
                outputs = self.decider.turn(command, taken, dated, own)
            else:
                outputs, self.stage = self.decider.open_turn(taken, dated, own), Stage.CATCHING_UP
            self._finish(accepted.number, own.id if own else accepted.command_id(), outputs)
            if type(accepted.body) is Referring:
                self._outbox.bulk.add(accepted.number)
        except Damaged:
            raise
        except Exception as error:
            raise CommandFailed(accepted.number, accepted.command_id()) from error
