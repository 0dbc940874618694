"""`backstop run` and `backstop up`, with their embedded server."""

import json
import signal
import stat
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support.live import BACKSTOP, backstop, environment, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")


def children(process):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(status.read_text().rpartition(")")[2].split()[1]) == process.pid:
                found.append(status.parent)
    return found


def is_running(child):
    try:
        return (child / "stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@contextmanager
def started(*arguments, env):
    """The console, once it has started a server and seven services."""
    with subprocess.Popen(
        [*BACKSTOP, *arguments], env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process, until(lambda: len(found := children(process)) == 8 and found)
        finally:
            process.kill()


def test_run_prints_what_simulate_prints_and_leaves_nothing_behind(tmp_path):
    env = environment(data_dir=tmp_path / "unused") | {"TMPDIR": str(tmp_path)}
    with started("run", "two-rounds", "--json", env=env) as (process, processes):
        printed = process.communicate()[0].decode()
    assert (process.returncode, printed) == (0, backstop("simulate", "two-rounds", "--json").stdout)
    assert not any(map(is_running, processes))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_interrupted_run_leaves_no_process_behind(tmp_path, stop):
    with started("run", "filed-example", env=environment() | {"TMPDIR": str(tmp_path)}) as (process, processes):
        process.send_signal(stop)
        assert process.wait() != 0
    assert until(lambda: not any(map(is_running, processes)))


def test_up_is_private_is_found_without_settings_and_keeps_its_data(tmp_path):
    env = environment() | {"XDG_DATA_HOME": str(tmp_path), "TMPDIR": str(tmp_path.parent)}
    assert backstop("status", env=env).returncode == 3
    with started("up", env=env) as (process, processes):
        socket = Path(process.stdout.readline().decode().partition("unix://")[2].partition(". Ctrl")[0])
        assert stat.S_IMODE(socket.parent.stat().st_mode) == 0o700
        assert "already running" in backstop("up", env=env).stderr
        assert backstop("publish", "filed-example", env=env).returncode == 0
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    assert not any(map(is_running, processes))
    with started("up", env=env):
        payment = ["publish", "payment.record", "--member", "B", "--division", "GSD", "--amount", "25164473.68"]
        assert backstop(*payment, env=env).returncode == 0
        status = json.loads(backstop("status", "--json", env=env).stdout)
        assert (status["date"], status["waterfalls"][0]["tier_one"]) == ("2018-10-24", "367763157.89")
        assert until(lambda: "owes GSD $0.00" in backstop("notices", "--member", "B", env=env).stdout.splitlines()[-1])
