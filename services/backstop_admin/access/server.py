"""Setting users on a running server. Its other users, `default` among them, are left alone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from backstop.runtime.settings import Settings
from backstop_admin.access.users import CONSUMER, MEMBER, PERSON, User
from backstop_admin.connecting import open_client

_REMOVABLE = tuple(f"{kind}-" for kind in (MEMBER, PERSON, CONSUMER))


@contextmanager
def open_server(settings: Settings) -> Iterator[Any]:
    """Fail here, before any file changes, unless the connection may manage users."""
    with open_client(settings.redis_url, settings.house) as client:
        client.redis.acl_users()
        yield client.redis


def apply_users(server: Any, users: Sequence[User]) -> None:
    """These houses' members, people and consumers who are not among `users` lose their access and connections."""
    names, houses = {user.name for user in users}, {user.house for user in users if user.house}
    with server.pipeline(transaction=True) as step:
        for name in server.acl_users():
            house, _, role = name.rpartition(".")
            if house in houses and role.startswith(_REMOVABLE) and name not in names:
                step.acl_deluser(name)
        for user in users:
            step.execute_command("ACL SETUSER", user.name, *user.rules)
        step.execute()
