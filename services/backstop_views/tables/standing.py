"""Where a house stands: what `run`, `simulate` and `status` show."""

from backstop_membership.queries import names
from backstop_views.sheet import Sheet
from backstop_views.sources.states import StateOf, States
from backstop_views.tables import clearing_fund, waterfall
from backstop_views.tables.cclf import cclf_sheets
from backstop_views.tables.margin import margin_sheets
from backstop_views.tables.names import with_names
from backstop_views.tables.suspense import suspense_sheet
from backstop_views.tables.unpaid import unpaid_sheet

MOST_ROWS = 40


def standing(state_of: StateOf) -> list[Sheet]:
    house = States(state_of)
    allocation = house.allocation
    sheets = [
        *margin_sheets(house.margin),
        *cclf_sheets(house.cclf),
        waterfall.waterfall_sheet(allocation),
        waterfall.rounds_sheet(allocation),
        unpaid_sheet(allocation),
        suspense_sheet(allocation),
        waterfall.credits_sheet(allocation),
        clearing_fund.claims_sheet(allocation),
        *clearing_fund.fund_sheets(house.membership),
    ]
    return with_names(sheets, names(house.membership))
