"""What a page holds, whether it is then sent as HTML, as CSV or as a live update."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import quote, unquote

from backstop_views.sheet import Sheet, json_key
from backstop_views.tables.headlines import Headline


class Refused(Exception):
    """It is shown as a plain page. It never repeats what was asked for, nor tells the forbidden from the unknown."""

    def __init__(self, status: int, title: str, text: str) -> None:
        super().__init__(title)
        self.status, self.title, self.text = status, title, text


class Link(NamedTuple):
    text: str
    href: str


class Field(NamedTuple):
    name: str
    label: str
    example: str = ""


class Form(NamedTuple):
    button: str
    fields: Sequence[Field]


@dataclass(frozen=True)
class Table:
    """A sheet, and how to show it.

    With no rows it is left out, unless it has something to say when `empty`. Money is totalled, but for the columns
    that are `unsummed`, and only while the rows agree in the column that must be `alike`, on a kind that is not a
    `standing` figure. The rows of `working` have an order that matters and no total. A `cascade` is a column to draw as
    bars, each starting where the last ended.
    """

    sheet: Sheet
    empty: str = ""
    unsummed: Sequence[str] = ()
    alike: str | None = None
    working: bool = False
    folded: bool = False
    cascade: str | None = None
    key: str = ""
    standing: Collection[str] = ()

    @property
    def name(self) -> str:
        """In a URL. It leaves out what follows a comma, which may be today's date."""
        return self.key or json_key(self.sheet.title.partition(",")[0])


@dataclass(frozen=True)
class Page:
    """It is about one `member`, or else the house. One that is `pending` has figures still being worked out.

    `anchors` leads from each amount in the summary, as written there, to the row that derives it each time. Any
    other then leads to the table of particulars.
    """

    title: str
    summary: str = ""
    headlines: Sequence[Headline] = ()
    tables: Sequence[Table] = ()
    member: str | None = None
    links: Sequence[Link] = ()
    alerts: Sequence[Link] = ()
    form: Form | None = None
    anchors: Mapping[str, Sequence[str]] = field(default_factory=dict)
    pending: bool = False


def member_path(member: str) -> str:
    """An id may hold a slash or be all dots, and no `%` escape of those survives browsers and proxies."""
    quoted = quote(member, safe="").replace("~", "%7E")
    return "/members/" + (quoted if member.strip(".") else quoted.replace(".", "%2E")).replace("%", "~")


def member_in(segment: str) -> str:
    return unquote(segment.replace("%", "%25").replace("~", "%"))
