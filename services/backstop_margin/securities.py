"""The security master: keeping it, and finding a position's terms in it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal

from backstop.contracts.commands.margin_securities import MORTGAGES, SecurityKind, SecurityRow, product_of
from backstop.cusips import CUSIP_LENGTH, check_digit_fault, is_like_a_cusip
from backstop.service import Refusal
from backstop_margin.doubts import Finding
from backstop_margin.holdings import Position

Master = Mapping[str, SecurityRow]

# The Treasury itself lists TIPS and floating-rate notes as notes and bonds.
_LOOSE, _EXACT = ("note", "bond"), ("tips", "frn")
_NO_COUPON = ("bill", "strips")
_TREASURY_PREFIX, _COUPON_STEP = "912", Decimal("0.00125")


def changed_securities(master: Master, rows: Iterable[SecurityRow]) -> list[SecurityRow]:
    """The entries that one list of rows adds or alters. Its rows may repeat a security, as long as they agree."""
    given: dict[str, SecurityRow] = {}
    for row in rows:
        earlier = given.setdefault(row.security, row)
        given[row.security] = _updated(earlier, row)
        if given[row.security] != _updated(row, earlier):
            raise Refusal(f"{row.security} has two rows with different terms")
    updated = (_updated(master.get(security, row), row) for security, row in sorted(given.items()))
    return [entry for entry in updated if entry != master.get(entry.security)]


def _updated(entry: SecurityRow, row: SecurityRow) -> SecurityRow:
    stated = row.model_dump(exclude_none=True)
    if _is_only_listed(row) and entry.kind in (*_LOOSE, *_EXACT):
        stated["kind"] = row.kind if _is_only_listed(entry) else entry.kind
    elif row.kind != entry.kind and not {row.kind, entry.kind} <= {*_LOOSE}:
        return row
    return entry.model_copy(update=stated)


def _is_only_listed(entry: SecurityRow) -> bool:
    """An auction list gives a note's maturity, and says neither its coupon nor whether that is fixed."""
    return entry.kind in _LOOSE and entry.coupon is None


class Identifier:
    """Members hold the same securities, so each is looked up once for all of them.

    A book is valued on two days in a row to tell why its charge moved, so the last book is kept too.
    """

    def __init__(self, master: Master) -> None:
        self.master = master
        self._seen: dict[Hashable, tuple[tuple[object, ...], tuple[object, ...], Finding | None]] = {}
        self._last: tuple[Sequence[Position], list[Position], list[Finding]] = (), [], []

    def __call__(self, rows: Sequence[Position]) -> tuple[list[Position], list[Finding]]:
        if rows is not self._last[0]:
            positions, findings = [], []
            for held in rows:
                finding = None
                if held.security in self.master:
                    head, tail, finding = self._seen.get(held[:3] + held[4:]) or self._look_up(held)
                    held = Position._make((*head, held.size, *tail))
                elif held.product is None or held.maturity is None or len(held.security) == CUSIP_LENGTH:
                    held, finding = identified(held, self.master)
                positions.append(held)
                if finding:
                    findings.append(finding)
            self._last = rows, positions, findings
        return self._last[1], [*self._last[2]]

    def _look_up(self, held: Position) -> tuple[tuple[object, ...], tuple[object, ...], Finding | None]:
        complete, finding = identified(held, self.master)
        return self._seen.setdefault(held[:3] + held[4:], (complete[:3], complete[4:], finding))


def identified(held: Position, master: Master) -> tuple[Position, Finding | None]:
    """A position with its terms. Where its row contradicts the master, the master is believed."""
    entry = master.get(held.security)
    if entry is None:
        unpriced = held.by_terms and held.product == "mbs"
        return held._replace(by_terms=False) if unpriced else held, _fault_of_identifier(held)
    kind = held.kind if held.kind in _EXACT and _is_only_listed(entry) else entry.kind
    own_coupon = held.coupon is not None and (kind == "frn" or (entry.coupon is None and kind not in _NO_COUPON))
    complete = Position(
        held.security,
        product_of(kind),
        held.by_terms and kind not in MORTGAGES,
        held.size,
        held.coupon if own_coupon else entry.coupon,
        entry.maturity or held.maturity,
        held.spread or entry.spread,
        held.haircut_class or entry.haircut_class,
        kind,
        (held.index_ratio or entry.index_ratio) if kind == "tips" else None,
        (entry.index_spread if held.index_spread is None else held.index_spread) if kind == "frn" else None,
        held.settlement_date,
        held.repo_cash,
    )
    if _contradicts(held, complete, kind):
        reason = "its terms are not those in the security master, which are used"
        return complete, Finding("conflicting_terms", reason, held.security)
    return complete, None


def _contradicts(held: Position, complete: Position, kind: SecurityKind) -> bool:
    return (
        held.product not in (None, complete.product)
        or (held.kind in _EXACT and held.kind != kind)
        or held.maturity not in (None, complete.maturity)
        or held.coupon not in (None, complete.coupon or 0)
        or held.index_ratio not in (None, complete.index_ratio)
        or held.index_spread not in (None, complete.index_spread)
    )


def _fault_of_identifier(held: Position) -> Finding | None:
    """For a security that the master lacks. A row that has all of its terms can be priced whatever it is called."""
    security, fault = held.security, check_digit_fault(held.security)
    if is_unknown(held):
        return Finding("unknown_security", fault or "it is not in the security master", security)
    if fault:
        return Finding("check_digit", f"{fault}, but its row has its terms", security, holds=False)
    is_treasury = security.startswith(_TREASURY_PREFIX) and is_like_a_cusip(security)
    if is_treasury and held.kind in _LOOSE and held.coupon and held.coupon % _COUPON_STEP:
        reason = "it is priced as fixed, but no fixed Treasury has its coupon: if it floats, its kind is frn"
        return Finding("missing_terms", reason, security, holds=False)
    return None


def is_unknown(held: Position) -> bool:
    """Whether it says too little to be placed in any group."""
    needs_maturity = held.product != "mbs" and (held.by_terms or held.haircut_class is None)
    return held.product is None or (held.maturity is None and needs_maturity)


def missing_term(held: Position) -> str | None:
    if held.coupon is None and held.kind in ("note", "bond", "agency", "tips"):
        return "neither its row nor the security master gives its coupon"
    if held.index_ratio is None and held.kind == "tips":
        return "neither its row nor the security master gives its index_ratio"
    return None
