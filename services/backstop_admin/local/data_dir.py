"""The folder in which `backstop up` keeps its data, and leaves its address for other commands."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from backstop.failures import Unusable


def _is_held(file: IO[str], mode: int) -> bool:
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return False


@contextmanager
def claimed(data_dir: Path) -> Iterator[Path]:
    """Hold the folder against a second `up`, and give the private folder in it for the server's files."""
    private = data_dir / "server"
    try:
        private.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (private / "lock").open("w")
    except OSError as error:
        raise Unusable(f"{data_dir} cannot hold the data: {error.strerror}") from None
    with lock:
        if _is_held(lock, fcntl.LOCK_EX):
            raise Unusable(f"`backstop up` is already running on {data_dir}")
        yield private


@contextmanager
def announced(data_dir: Path, url: str) -> Iterator[None]:
    """The address counts only while it is locked, so one left by a crash misleads nobody."""
    with (data_dir / "server" / "address").open("w") as file:
        print(url, file=file, flush=True)
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def running_url(data_dir: Path) -> str | None:
    try:
        with (data_dir / "server" / "address").open() as file:
            return file.read().strip() if _is_held(file, fcntl.LOCK_SH) else None
    except OSError:
        return None
