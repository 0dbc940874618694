"""Members' what-ifs. At real size one takes seconds, so it is worked out aside while pages go on being served."""

import os
import signal
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import redirect_stderr
from functools import partial
from io import StringIO
from multiprocessing import active_children, get_context, parent_process
from threading import Thread
from time import monotonic
from typing import NamedTuple

import structlog

from backstop.money import Cents
from backstop_views.replica import Replica
from backstop_views.sheet import Sheet
from backstop_views.sources.followed import FollowedSource
from backstop_views.what_ifs.choice import choice_sheets
from backstop_web.house import Connect, House, RunningHouse

RETRY_SECONDS, MOST_KEPT = 5.0, 2000

Answer = Future[list[Sheet]]


class _Asked(NamedTuple):
    answer: Answer
    at: float


class WhatIfs:
    """A member has one question in the queue at a time. An answer stands until more than a payment has happened."""

    def __init__(self, house: House) -> None:
        self._house, self._worker = house, self._new_worker(house)
        self._facts: object = None
        self._answers: dict[tuple[str, Cents | None], _Asked] = {}
        self._latest: dict[str, Answer] = {}

    def choice(self, member: str, loss: Cents | None) -> list[Sheet] | None:
        """None until it is ready, which the house announces. Call it with the house's lock."""
        source = self._house.source
        facts = source, source.revision if isinstance(source, FollowedSource) else 0
        if facts != self._facts or len(self._answers) > MOST_KEPT:
            self._facts, self._answers = facts, {}
        asked = self._answers.get((member, loss))
        if asked is None or (_failed(asked.answer) and monotonic() > asked.at + RETRY_SECONDS):
            if member not in self._latest or self._latest[member].done():
                self._latest[member] = answer = self._submit(member, loss)
                self._answers[member, loss] = _Asked(answer, monotonic())
                answer.add_done_callback(partial(self._finished, member))
            return None
        if _failed(asked.answer):
            return [Sheet("Staying or withdrawing", [], [], "This cannot be worked out just now. Try again shortly.")]
        return asked.answer.result() if asked.answer.done() else None

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)
        for child in active_children():
            if isinstance(self._worker, ProcessPoolExecutor):
                child.kill()

    def _submit(self, member: str, loss: Cents | None) -> Answer:
        if not isinstance(self._house, RunningHouse):
            return self._worker.submit(choice_sheets, self._house.source.simulation(), member, loss)
        try:
            return self._worker.submit(_on_a_replica, self._house.connect, member, loss)
        except BrokenExecutor:
            self._worker = self._new_worker(self._house)
            return self._worker.submit(_on_a_replica, self._house.connect, member, loss)

    def _finished(self, member: str, answer: Answer) -> None:
        if not answer.cancelled() and (error := answer.exception()):
            structlog.get_logger().warning("a what-if failed", error=repr(error))
        self._house.announce([member])

    @staticmethod
    def _new_worker(house: House) -> Executor:
        """A thread would slow the live updates, of which a scenario has none. Neither starts until it is needed."""
        if isinstance(house, RunningHouse):
            return ProcessPoolExecutor(1, get_context("spawn"), _stand_back)
        return ThreadPoolExecutor(1)


def _failed(answer: Answer) -> bool:
    return answer.done() and answer.exception() is not None


def _on_a_replica(connect: Connect, member: str, loss: Cents | None) -> list[Sheet]:
    # Nobody is watching its progress, which does not belong in the server's log.
    with connect() as client, redirect_stderr(StringIO()):
        return choice_sheets(Replica(client), member, loss)


def _stand_back() -> None:
    """The worker gives way to the pages and the services, and ends with the server however that ends."""

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(0)

    os.nice(10)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()
