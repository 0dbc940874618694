"""All the repairs, in the order in which they depend on each other."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from backstop.client import Client
from backstop_admin.connecting import open_client
from backstop_admin.local.data_dir import claimed, running_url
from backstop_admin.local.server import embedded_server
from backstop_admin.locating import load_settings
from backstop_admin.repairs.ids import free_ids
from backstop_admin.repairs.keys import accept_loss, set_aside_wrong_types
from backstop_admin.repairs.members import remake_members_streams


@contextmanager
def open_for_repair(redis_url: str | None, house: str | None) -> Iterator[Client]:
    """`backstop up` takes its server down when a service stops itself, so that server is started here if need be."""
    settings = load_settings(redis_url=redis_url, house=house)
    with ExitStack() as stack:
        url = settings.redis_url or running_url(settings.data_dir)
        if url is None and any((settings.data_dir / folder).is_dir() for folder in ("server", "witness")):
            url = stack.enter_context(embedded_server(stack.enter_context(claimed(settings.data_dir)))).url
        yield stack.enter_context(open_client(url, house))


def repair_house(client: Client, loss_accepted: bool = False) -> Iterator[str]:
    """It says what it has done as it goes. Each repair is whole or nothing, and a sound house is left as it is."""
    yield from set_aside_wrong_types(client)
    yield from free_ids(client)
    yield from remake_members_streams(client)
    if loss_accepted:
        yield accept_loss(client)
