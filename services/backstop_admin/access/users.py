"""A house's users, and the server's ACL file."""

import re
from collections.abc import Iterable
from hashlib import sha256
from secrets import token_hex
from typing import Annotated

from pydantic import Field

from backstop.contracts.base import Contract
from backstop.contracts.fields import Id
from backstop.failures import Unusable
from backstop.topology import SERVICES
from backstop_admin.access import permissions

ADMIN, OPERATOR, SUBSCRIBER, MEMBER = "admin", "operator", "subscriber", "member"
PERSON, CONSUMER, WEB = "person", "consumer", "web"
_ROLES = (ADMIN, OPERATOR, SUBSCRIBER, MEMBER, CONSUMER, WEB, *SERVICES)

# Nobody can log in as `default`. It keeps its rights because Redis 7.0 replays the transactions in its
# append-only file as that user, and would otherwise drop them without a word.
_DEFAULT_USER = "user default off resetpass ~* &* +@all"


def new_password() -> str:
    return token_hex(32)


class User(Contract):
    """The administrator belongs to the server, and so has no `house`. An operator may be one `person`'s.

    A `consumer` is an application that reads in a consumer group: one `member`'s notices, or else all.
    """

    role: Annotated[str, Field(pattern=f"^({'|'.join(_ROLES)})$")]
    house: Annotated[str, Field(pattern=r"^[A-Za-z0-9_.-]*$")] = ""
    member: Id | None = None
    person: Id | None = Field(default=None, exclude_if=lambda person: person is None)
    consumer: Id | None = Field(default=None, exclude_if=lambda consumer: consumer is None)
    password: str = Field(pattern=r"^[0-9a-f]{64}$", repr=False, default_factory=new_password)

    @property
    def name(self) -> str:
        """Safe in a URL, and as a file's name even where case is ignored."""
        for kind, id in ((PERSON, self.person), (CONSUMER, self.consumer)):
            if id is not None:
                return f"{self.house}.{kind}-{_safe(id, re.sub(r'[^a-z0-9_-]', '_', id.lower()))}"
        if self.member is None:
            return f"{self.house}.{self.role}" if self.house else f"backstop-{self.role}"
        return f"{self.house}.{MEMBER}-{_safe(self.member, re.sub(r'[^A-Z0-9_-]', '_', self.member.upper()))}"

    @property
    def rules(self) -> list[str]:
        """All that follows the name in ACL SETUSER. The server is given only the password's hash."""
        return ["reset", "on", f"#{sha256(self.password.encode()).hexdigest()}", *self._permissions()]

    def url(self, address: str) -> str:
        return address.replace("://", f"://{self.name}:{self.password}@", 1)

    def _permissions(self) -> list[str]:
        if self.role == ADMIN:
            return permissions.for_administrator()
        if self.role == OPERATOR:
            return permissions.for_operator(self.house)
        if self.role == WEB:
            return permissions.for_web(self.house)
        if self.role in (SUBSCRIBER, MEMBER):
            return permissions.for_subscriber(self.house, self.member)
        if self.role == CONSUMER:
            return permissions.for_consumer(self.house, self.member)
        return permissions.for_service(self.house, self.role)


def _safe(id: str, plain: str) -> str:
    return plain if plain == id else f"{plain}~{sha256(id.encode()).hexdigest()[:16]}"


def _consumer(house: str, given: str) -> User:
    name, has_member, member = given.partition("=")
    return User(role=CONSUMER, house=house, consumer=name, member=member if has_member else None)


def new_users(
    house: str, members: Iterable[str], people: Iterable[str] = (), consumers: Iterable[str] = ()
) -> list[User]:
    """A consumer is given as NAME, or as NAME=MEMBER."""
    return [
        User(role=ADMIN),
        *(User(role=role, house=house) for role in (*SERVICES, OPERATOR, SUBSCRIBER, WEB)),
        *(User(role=MEMBER, house=house, member=member) for member in members),
        *(User(role=OPERATOR, house=house, person=person) for person in people),
        *(_consumer(house, given) for given in consumers),
    ]


def merged(wanted: Iterable[User], present: Iterable[User]) -> dict[str, User]:
    """By name. Those present keep their passwords, so none is given another stream behind its holder's back."""
    users: dict[str, User] = {}
    for user in (*wanted, *present):
        if users.get(user.name, user).member != user.member:
            reads = "every notice" if user.member is None else f"the notices of {user.member}"
            raise Unusable(f"{user.name} reads {reads}: remove it first, or choose another name")
        users[user.name] = user
    return users


def acl_file(users: Iterable[User]) -> str:
    return "".join(f"{line}\n" for line in [_DEFAULT_USER, *(f"user {u.name} {' '.join(u.rules)}" for u in users)])
