"""Pages as HTML."""

from collections.abc import Mapping
from hashlib import sha256
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from backstop_membership.queries import memberships_of
from backstop_views.sheet import cell_text
from backstop_views.tables.headlines import headline_text
from backstop_web import cells
from backstop_web.access.sessions import Viewer
from backstop_web.listing import MOST_ROWS, Listing
from backstop_web.page import Link, Page, Refused
from backstop_web.pages.asking import Ask
from backstop_web.site import home, menus

_templates = Environment(
    loader=PackageLoader("backstop_web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals |= {"cells": cells, "MOST_ROWS": MOST_ROWS}
_templates.filters |= {"text": cell_text, "headline": headline_text, "grouped": "{:,}".format}
_MAIN, _PAGE, _REFUSAL = (_templates.get_template(f"{name}.html") for name in ("main", "page", "refusal"))


class Drawn(NamedTuple):
    """All of a page that can change while it is open. It is the same for everyone with the same rights."""

    title: str
    member: str | None
    pending: bool
    html: Markup
    digest: str


def listings(page: Page, query: Mapping[str, str]) -> list[Listing]:
    return [Listing(table, query) for table in page.tables if table.sheet.rows or table.empty]


def draw(page: Page, ask: Ask) -> Drawn:
    html = _MAIN.render(
        page=page,
        listings=listings(page, ask.query),
        query=ask.query,
        context=_context(ask, page.member),
        warning=ask.house.warning,
    )
    return Drawn(page.title, page.member, page.pending, Markup(html), sha256(html.encode()).hexdigest()[:20])


def whole_page(drawn: Drawn, viewer: Viewer, path: str, is_scenario: bool) -> str:
    return _PAGE.render(
        title=f"{drawn.title} · {drawn.member}" if drawn.member else drawn.title,
        drawn=drawn,
        viewer=viewer,
        home=home(viewer.rights),
        menus=menus(viewer.rights, drawn.member),
        path=path,
        is_scenario=is_scenario,
    )


def refusal_page(refused: Refused, way_on: Link | None) -> str:
    return _REFUSAL.render(title=refused.title, text=refused.text, way_on=way_on)


def _context(ask: Ask, member: str | None) -> list[str]:
    """Whose page it is, and of which day."""
    state = ask.states.membership
    house = f"{'House' if ask.house.positions else 'Scenario'} {ask.house.source.name}"
    if state.opened_with is None:
        return [house]
    names = [own.name for own in memberships_of(state, member) if own.name] if member else []
    whose = [member, *names[:1]] if member else [house]
    return [*whose, state.rulebook.corporation, f"Business date {state.today}", "US dollars"]
