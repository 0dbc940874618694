"""The console as a person meets it."""

import os
import pty
import select
import subprocess
from contextlib import contextmanager

from tests.support.live import BACKSTOP, PATIENCE, environment


@contextmanager
def at_a_terminal(house, *arguments):
    """Run the console on a pty. Yields the process, and a function that types and then reads up to some text."""
    ours, theirs = pty.openpty()
    env = environment(redis_url=house.url, house="test")
    process = subprocess.Popen([*BACKSTOP, *arguments], stdin=theirs, stdout=theirs, stderr=theirs, env=env)
    os.close(theirs)

    def converse(typed, awaited):
        os.write(ours, typed.encode())
        shown = b""
        while awaited.encode() not in shown:
            assert select.select([ours], [], [], PATIENCE)[0], shown
            shown += os.read(ours, 65536)
        return shown.decode()

    try:
        yield process, converse
    finally:
        process.kill()
        process.wait()
        os.close(ours)
