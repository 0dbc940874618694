"""Every page, and whom it is for. No page is reached but through `Place.admit`."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from backstop_membership.queries import memberships_of
from backstop_web.access.sessions import Rights
from backstop_web.page import Link, Page, Refused, member_path
from backstop_web.pages import member, notice, operations, trail
from backstop_web.pages.asking import Ask

OF_MEMBER = "/members/{subject}"


class For(Enum):
    OPERATIONS = auto()
    # The member that the path names, and operations.
    THE_MEMBER = auto()
    # Anyone who is signed in. The page itself holds only what their rights allow.
    EACH_THEIR_OWN = auto()


def no_such_page() -> Refused:
    return Refused(404, "No such page", "There is no page at this address.")


def _no_such_member() -> Refused:
    return Refused(404, "No such member", "There is no member with that id.")


class Place(NamedTuple):
    """One that `searches` Redis does not read the shared copy, and so does not hold it up."""

    path: str
    label: str
    audience: For
    page: Callable[[Ask], Page]
    searches: bool = False

    def admit(self, rights: Rights, subject: str) -> None:
        if self.audience is For.OPERATIONS and not rights.operations:
            raise no_such_page()
        if self.audience is For.THE_MEMBER and not rights.may_see(subject):
            raise _no_such_member()

    def build(self, ask: Ask) -> Page:
        state = ask.states.membership
        if state.opened_with is None and not self.searches and self.page is not operations.services:
            return Page("The house is not open", "This page will show it once it is.")
        if self.audience is For.THE_MEMBER and not memberships_of(state, ask.subject):
            raise _no_such_member()
        return self.page(ask)


PLACES = (
    Place("/", "Overview", For.OPERATIONS, operations.overview),
    Place("/owed", "Who owes what", For.OPERATIONS, operations.owed),
    Place("/rounds", "Rounds and caps", For.OPERATIONS, operations.losses),
    Place("/notices", "Notices", For.OPERATIONS, operations.notices),
    Place("/members", "Members", For.EACH_THEIR_OWN, member.directory),
    Place("/cclf", "CCLF", For.OPERATIONS, operations.cclf),
    Place("/margin", "Margin", For.OPERATIONS, operations.margin),
    Place("/suspense", "Suspense", For.OPERATIONS, operations.suspense),
    Place("/approvals", "Approvals", For.OPERATIONS, operations.approvals),
    Place("/trail", "Audit trail", For.OPERATIONS, trail.trail, searches=True),
    Place("/services", "Services", For.OPERATIONS, operations.services),
    Place("/notices/{subject}", "", For.EACH_THEIR_OWN, notice.notice),
    Place(OF_MEMBER, "Overview", For.THE_MEMBER, member.overview),
    Place(f"{OF_MEMBER}/notices", "Notices", For.THE_MEMBER, member.notices),
    Place(f"{OF_MEMBER}/statement", "Statement", For.THE_MEMBER, member.statement),
    Place(f"{OF_MEMBER}/cclf", "CCLF", For.THE_MEMBER, member.cclf),
    Place(f"{OF_MEMBER}/margin", "Margin", For.THE_MEMBER, member.margin),
    Place(f"{OF_MEMBER}/withdrawal", "Stay or withdraw", For.THE_MEMBER, member.withdrawal),
)


def home(rights: Rights) -> str:
    if rights.operations:
        return "/"
    return member_path(rights.members[0]) if len(rights.members) == 1 else "/members"


def menus(rights: Rights, about: str | None) -> list[tuple[str, list[Link]]]:
    """Each under its heading. The page is `about` a member, or else the house."""
    found, about = [], about or (rights.members[0] if len(rights.members) == 1 else None)
    if about:
        own = (place for place in PLACES if place.audience is For.THE_MEMBER)
        links = [Link(place.label, place.path.replace(OF_MEMBER, member_path(about))) for place in own]
        found.append((f"Member {about}", links))
    if rights.operations:
        found.append(("Operations", [Link(place.label, place.path) for place in PLACES if "{" not in place.path]))
    elif len(rights.members) > 1:
        found.append(("Your members", [Link("Members", "/members")]))
    return found
