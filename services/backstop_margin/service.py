"""Which messages margin takes, and the rule that decides each."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any

from backstop.contracts.base import Event
from backstop.contracts.commands import (
    margin,
    margin_corrections,
    margin_parameters,
    margin_positions,
    margin_securities,
)
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossEventRescinded,
    MemberAdmitted,
    MemberAmended,
    MembershipEndChanged,
)
from backstop.service import Post, Rule, Service, on
from backstop.topology import MARGIN
from backstop_margin import adjustments, corrections, inputs, positions
from backstop_margin.changes import evolve
from backstop_margin.state import State


def _on_first_use(module: str, name: str) -> Rule[State, Any]:
    """A rule that needs numpy, which a house that calculates no margin should never have to load."""

    def rule(state: State, command: object) -> Iterable[Event | Post]:
        loaded: Rule[State, Any] = getattr(import_module(f"backstop_margin.{module}"), name)
        return loaded(state, command)

    return rule


service = Service(
    MARGIN,
    State,
    evolve,
    [
        on(MemberAdmitted, inputs.remember_member),
        on(MemberAmended, inputs.remember_member),
        on(MembershipEndChanged, inputs.remember_member),
        on(LossEventDeclared, inputs.remember_default),
        on(LossEventRescinded, inputs.remember_default),
        on(margin_securities.RecordSecurities, positions.record_securities),
        on(margin_positions.RecordMarketData, inputs.record_market_data),
        on(margin_positions.RecordPositions, positions.record_positions),
        on(margin_positions.RecordSensitivities, inputs.record_sensitivities),
        on(margin_positions.DefinePortfolio, inputs.define_portfolio),
        on(margin_positions.ClearPortfolio, inputs.clear_portfolio),
        on(margin_parameters.SetModel, inputs.set_model),
        on(margin_parameters.SetGroups, inputs.set_groups),
        on(margin_parameters.SetHaircuts, inputs.set_haircuts),
        on(margin_parameters.RecordMemberCapital, inputs.record_capital),
        on(margin_parameters.SetMemberTerms, inputs.set_member_terms),
        on(margin_parameters.DeclareBlackout, inputs.declare_blackout),
        on(margin.RecordCharges, inputs.record_charges),
        on(margin.RecordBacktests, inputs.record_backtests),
        on(margin.AdjustCharge, adjustments.adjust),
        on(margin.RestoreCharge, adjustments.restore),
        on(margin.Calculate, _on_first_use("calculation", "calculate")),
        on(margin.CheckIntraday, _on_first_use("intraday", "check")),
        on(margin.CallIntraday, _on_first_use("intraday", "call")),
        on(margin_corrections.RemoveMarketData, corrections.remove_market_data),
        on(margin_corrections.RemoveSecurities, corrections.remove_securities),
        on(margin_corrections.RemovePortfolio, corrections.remove_portfolio),
        on(margin_corrections.RemoveBacktest, corrections.remove_backtest),
        on(margin_corrections.CancelBlackout, corrections.cancel_blackout),
        on(margin_corrections.CancelIntradayCall, corrections.cancel_call),
    ],
)
