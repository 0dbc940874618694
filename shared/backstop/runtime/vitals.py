"""How a host is doing. It writes this, and the threads that report health and metrics read it."""

from threading import Event
from time import monotonic

from backstop.runtime.health import Health, State


class Vitals:
    def __init__(self, stuck_seconds: float) -> None:
        self.position = 0
        self.warning = ""
        self.changed = Event()
        self._stuck_seconds = stuck_seconds
        self._health = Health("starting")
        self._turned = monotonic()
        self._waiting_for: list[str] = []

    def enter(self, state: State, detail: str = "") -> None:
        self._turned = monotonic()
        if self._health != (state, detail):
            self._health = Health(state, detail)
            self.changed.set()

    def warn(self, warning: str) -> None:
        self.warning = warning
        self.changed.set()

    def turned(self, waiting_for: list[str]) -> None:
        self._turned, self._waiting_for = monotonic(), waiting_for

    @property
    def health(self) -> Health:
        if self._health.state != "ok":
            return self._health
        if (busy := monotonic() - self._turned) > self._stuck_seconds:
            return Health("stuck", f"no step finished in {busy:.0f} seconds, after command {self.position}")
        if waiting_for := self._waiting_for:
            return Health("waiting", f"for {', '.join(waiting_for)}")
        return Health("ok", self.warning)
