import sys
import time

import pytest

IDLE_SECONDS = 30


@pytest.mark.skipif(sys.platform != "linux", reason="reads the services' CPU time from /proc")
def test_after_thirty_idle_seconds_with_no_busy_loop_a_command_takes_effect(resting):
    time.sleep(max(0, resting.since + IDLE_SECONDS - time.monotonic()))
    idle, stage = time.monotonic() - resting.since, resting.stage
    # Far above an idle house and far below one busy loop, so that a loaded machine changes nothing.
    assert (resting.server.redis.info("stats")["total_commands_processed"] - resting.commands) / idle < 50
    assert (stage.cpu() - resting.cpu) / idle < 0.1
    stage.play(15)
    stage.assert_undisturbed()
    assert not any(stage.logged(service, "redis is away") for service in stage.processes)
