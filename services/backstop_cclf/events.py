"""The events that only cclf reads."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.fields import Money, Number
from backstop_cclf.draws import Delivery
from backstop_cclf.needs import Obligations


class ObligationsRecorded(Event, type="cclf.obligations_recorded"):
    days: dict[date, dict[str, Obligations]]


class LiquidResourcesRecorded(Event, type="cclf.resources_recorded"):
    sources: dict[str, Money]


class DrawEnded(Event, type="cclf.draw_ended"):
    """`unfinanced` is all that the event still lacks, in the order in which it was given."""

    event: str
    pricing_rate: Number
    unfinanced: list[Delivery]
