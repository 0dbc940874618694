"""This edition's rules, carrying on from the state that earlier editions recorded.

Up to the handover it gives each service what `runtime/follower.py` does: all that it has not yet had from upstream.
"""

from collections import defaultdict
from collections.abc import Mapping

from backstop import streams
from backstop.contracts.events.house import CommandAccepted
from backstop.runtime.decider import Dated, Output
from backstop.runtime.records import EDITION, GENESIS
from backstop.runtime.simulation import Played, Simulation
from backstop.topology import FEEDBACK, INTAKE, NOTIFICATIONS, SERVICES, UPSTREAM, sources_of
from backstop_admin.audit.chains import Chain
from backstop_admin.audit.cut import Cut, in_order
from backstop_admin.audit.findings import Variances
from backstop_admin.audit.opening import services_as_opened

_READERS = {source: [name for name in SERVICES[1:] if source in sources_of(name)] for source in SERVICES}


class StoredNotices(Simulation):
    """A command cites a notice as it went out, whatever this release would have said under that number."""

    def __init__(self, cut: Cut, variances: Variances) -> None:
        super().__init__(services_as_opened(cut, variances))
        self._cut = cut

    def notice(self, sequence: int) -> bytes | None:
        return self._cut.fields_at(streams.NOTICES, b"%d-0" % sequence).get(streams.FIELD)

    def _keep(self, outputs: list[Output]) -> None:
        """The cut has them."""


class Replay(StoredNotices):
    def __init__(self, cut: Cut, variances: Variances, chains: Mapping[str, Chain]) -> None:
        super().__init__(cut, variances)
        self._chains = chains
        self._is_settled = all(chain.progress.is_settled for chain in chains.values())
        self._untaken: defaultdict[tuple[str, str], list[Dated]] = defaultdict(list)

    def notice(self, sequence: int) -> bytes | None:
        return super().notice(sequence) if sequence <= self.deciders[NOTIFICATIONS].state.issued else None

    def offer(self, source: str, entry_id: bytes, dated: Dated) -> None:
        """Keep an event from before the end of the handover, for each reader that had it from this edition."""
        if dated.event.publisher != source:
            return
        for reader in _READERS[source]:
            chain, is_feedback = self._chains[reader], source in FEEDBACK.get(reader, ())
            if chain.progress.edition < EDITION or not self.deciders[reader].service.takes(type(dated.event)):
                continue
            last, began = chain.inherited
            read_to = began.read_to.get(streams.events(source)) if began else None
            unread = in_order(entry_id) > in_order(read_to.encode() if read_to else GENESIS.id)
            if is_feedback and unread:
                self.feedback[source].append(dated.event)
            elif not is_feedback and (unread or self.position > last):
                self._untaken[reader, source].append(dated)

    def inherited_turn(self, name: str, accepted: CommandAccepted) -> list[Output]:
        """A turn of this edition's, for a command that an earlier one numbered."""
        upstream, own = self._take(name), accepted if accepted.command.owner == name else None
        return self.deciders[name].open_turn(self._taken_first(name, upstream, own), upstream, own)

    def handover(self, name: str) -> list[Output]:
        return self.deciders[name].open_turn((), self._take(name), None)

    def _take(self, name: str) -> list[Dated]:
        return [dated for source in (INTAKE, *UPSTREAM[name]) for dated in self._untaken.pop((name, source), ())]

    def _turn(self, name: str, accepted: CommandAccepted, played: Played) -> list[Output]:
        """While a service is short of the handover, what those behind would go on to do cannot be known."""
        if not self._is_settled and self.position > self._chains[name].progress.position:
            return []
        return super()._turn(name, accepted, played)
