"""Showing what cannot be undone before it is sent, and asking."""

import sys
from collections.abc import Callable, Sequence

import redis

from backstop import streams
from backstop.client import Client
from backstop.contracts.entry import Signed
from backstop.failures import Failure, at_most, printable
from backstop_console.publishing.effects import show_effects, show_warnings
from backstop_console.terminal import print_lines
from backstop_files.scenarios.scenario import Step
from backstop_views.playing import surprises
from backstop_views.previews.cautions import WORTH_TRYING
from backstop_views.previews.effects import Effects, is_final, try_steps
from backstop_views.replica import Replica

MOST_NOTICES_SHOWN = 20
CHANGED = "\nOther commands arrived while you decided, and the effects have changed."


def rehearse(client: Client, steps: Sequence[Step], as_json: bool) -> None:
    """A dry run. It fails as sending would, though someone with no key is shown the effects all the same."""
    house = Replica(client)
    unsigned = (
        not (client.signing_key or any(isinstance(step.body, Signed) for step in steps)) and house.lift_controls()
    )
    effects = try_steps(house, steps)
    if as_json:
        print_lines(effects.notices)
        show_warnings(effects)
    else:
        show_effects(effects, most_notices=None, stderr=False)
    print("This was a dry run: nothing was sent.", file=sys.stderr)
    unexpected = at_most(surprises(steps, effects.outcomes, "would be"))
    if unsigned:
        unexpected.insert(0, "it would be refused for want of a signature: give --key, or set BACKSTOP_KEY")
    if unexpected:
        raise Failure(*unexpected)


def clear_to_send(client: Client, steps: Sequence[Step], yes: bool) -> None:
    """Return if the steps may go. An answer holds only for the effects that were shown."""
    if not any(is_final(step) or step.from_file or step.type in WORTH_TRYING for step in steps):
        return
    asks, agreed = not yes and sys.stdin is not None and sys.stdin.isatty(), None
    while True:
        sent = client.redis.xlen(client.key(streams.COMMANDS))
        effects = foresee(client, lambda house: _try_all_rows(house, steps))
        if effects is None:
            if asks:
                ask("Send it without seeing them?")
            return
        # Another's payment renumbers the receipt, and is no reason to ask again about a warning.
        shown = effects.notices if effects.final else [], effects.final, effects.warnings
        if not any(shown) or shown == agreed:
            return
        if agreed is not None:
            print(CHANGED, file=sys.stderr)
        if effects.final:
            show_effects(effects, most_notices=MOST_NOTICES_SHOWN, stderr=True)
        else:
            show_warnings(effects)
        if not asks:
            return
        for line in surprises(steps, effects.outcomes, "would be"):
            print(printable(line), file=sys.stderr)
        undone = f"{', '.join(effects.final)} cannot be undone. " if effects.final else ""
        ask(f"{undone}Send to house {client.house}?")
        if client.redis.xlen(client.key(streams.COMMANDS)) == sent:
            return
        agreed = shown


def foresee(client: Client, attempt: Callable[[Replica], Effects]) -> Effects | None:
    """A fault in one service must not keep a command from the others, so it costs only the preview."""
    try:
        return attempt(Replica(client))
    except (redis.ConnectionError, redis.TimeoutError, Failure):
        raise
    except Exception as error:
        print(printable(f"The effects cannot be shown: {error}"), file=sys.stderr)
        return None


def _try_all_rows(house: Replica, steps: Sequence[Step]) -> Effects:
    effects = try_steps(house, steps)
    rows = [(step, outcome) for step, outcome in zip(steps, effects.outcomes, strict=True) if step.from_file]
    if refused := surprises([step for step, _ in rows], [outcome for _, outcome in rows], "would be"):
        raise Failure(*at_most(refused), "nothing was sent")
    return effects


def ask(question: str) -> None:
    print(f"{printable(question)} [y/N] ", end="", file=sys.stderr, flush=True)
    try:
        answer = sys.stdin.readline() if sys.stdin else ""
    except (KeyboardInterrupt, UnicodeError, OSError):
        answer = ""
    if answer.strip().lower() not in ("y", "yes"):
        raise Failure("nothing was sent")
