"""Defaults, non-default loss events and their losses."""

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.commands.members import WATERFALL
from backstop.contracts.fields import Amount, ByDivision, ById, Divisions, EventId, MemberId
from backstop.topology import CCLF, MEMBERSHIP


class CeaseToAct(Command, type="member.cease_to_act", owner=MEMBERSHIP, also=(CCLF,), final=True):
    """Declare a member in default. This opens an Event Period, or joins the one that is open."""

    event: EventId = Field(description="An id of your choosing for this default")
    member: MemberId
    divisions: Divisions | None = Field(default=None, description="Where it defaults; else in all of its divisions")


class DeclareNonDefaultLoss(Command, type="non_default_loss.declare", owner=MEMBERSHIP, final=True):
    """Record the Board's Declared Non-Default Loss Event. This opens an Event Period, or joins one."""

    event: EventId = Field(description="An id of your choosing for this event")
    divisions: Divisions = Field(description="The divisions that it strikes")


class ReportLoss(Command, type="loss.report", owner=MEMBERSHIP, also=WATERFALL, final=True):
    """Add to an event's loss, and run it down the waterfall. Divisions in one report are simultaneous."""

    event: EventId
    losses: ByDivision[Amount] = Field(
        min_length=1, description="Each division's loss, before the defaulter's own resources"
    )
    counterparty_losses: ByDivision[ById[Amount]] = Field(
        default={}, description="The liquidation loss on each member's trades with the defaulter; sets Tier Two's part"
    )
