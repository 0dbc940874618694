"""The types that contracts are made of.

In Python an amount is an `int` of cents. In JSON it is a string of dollars, and never a number.
"""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, WithJsonSchema
from pydantic_core import CoreSchema, core_schema

from backstop.money import Cents, dollars, parse_dollars

LARGEST_AMOUNT = 10**17 - 1

T = TypeVar("T")

# An amount is mostly zero or one just seen, as it passes from a command to events and a notice.
_parsed, _written = lru_cache(4096)(parse_dollars), lru_cache(4096)(dollars)


@dataclass(frozen=True)
class Dollars:
    """Marks a field as money. With a `least`, it is a user's input and is held to a range."""

    least: Cents | None = None

    def _read(self, value: object) -> Cents:
        if not isinstance(value, str):
            raise ValueError('an amount is a string of dollars, such as "1250000.00"')
        return self._check(parse_dollars(value))

    def _check(self, amount: Cents) -> Cents:
        if self.least is None or self.least <= amount <= LARGEST_AMOUNT:
            return amount
        if abs(amount) > LARGEST_AMOUNT:
            raise ValueError(f"{dollars(amount)} is too large: the limit is {dollars(LARGEST_AMOUNT)}")
        raise ValueError(f"{dollars(amount)} is negative" if amount else "the amount must be more than zero")

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> CoreSchema:
        cents: CoreSchema = core_schema.int_schema(strict=True)
        text: CoreSchema = core_schema.no_info_after_validator_function(_parsed, core_schema.str_schema(strict=True))
        if self.least is not None:
            text = core_schema.no_info_plain_validator_function(self._read)
            cents = core_schema.no_info_after_validator_function(self._check, cents)
        return core_schema.json_or_python_schema(
            json_schema=text,
            python_schema=cents,
            serialization=core_schema.plain_serializer_function_ser_schema(_written, when_used="json"),
        )

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        sign = "-?" if self.least is None or self.least < 0 else ""
        places = r"\.[0-9]{2}" if self.least is None else r"(\.[0-9]{1,2})?"
        return {"type": "string", "format": "dollars", "pattern": f"^{sign}[0-9]+{places}$"}


Money = Annotated[Cents, Dollars()]
Amount = Annotated[Cents, Dollars(0)]
PositiveAmount = Annotated[Cents, Dollars(1)]
SignedAmount = Annotated[Cents, Dollars(-LARGEST_AMOUNT)]

_ISO_DAY = re.compile(r"(19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}").fullmatch
_DECIMAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,12})?")


def _day(value: object) -> date:
    if isinstance(value, date):
        return value
    if not isinstance(value, str) or not _ISO_DAY(value):
        raise ValueError(f"{str(value)[:40]!r} is not a date from 1900 to 2099, written as 2019-03-04")
    try:
        return date.fromisoformat(value)
    except ValueError:
        raise ValueError(f"there is no such date as {value}") from None


def _decimal(value: object) -> Decimal:
    text = format(value, "f") if isinstance(value, Decimal) else value
    if not isinstance(text, str) or not _DECIMAL.fullmatch(text):
        raise ValueError(f'{str(value)[:40]!r} is not a decimal string, such as "0.0225"')
    return Decimal(text)


def _identifier(text: str) -> str:
    if not text or len(text) > 64 or not text.isprintable() or text != text.strip():
        raise ValueError(f"{text[:70]!r} is not an id: use 1 to 64 printable characters, not padded by spaces")
    return text


def _distinct(items: list[T]) -> list[T]:
    if len(set(items)) < len(items):
        raise ValueError("names the same one twice")
    return items


def _by_key(mapping: dict[str, T]) -> dict[str, T]:
    return dict(sorted(mapping.items()))


Day = Annotated[date, BeforeValidator(_day)]
Number = Annotated[
    Decimal,
    BeforeValidator(_decimal),
    PlainSerializer(lambda number: format(number, "f"), when_used="json"),
    WithJsonSchema({"type": "string", "format": "decimal", "pattern": f"^{_DECIMAL.pattern}$"}),
]
Id = Annotated[str, AfterValidator(_identifier)]
Text = Annotated[str, Field(min_length=1, max_length=1000)]
MemberId = Annotated[Id, Field(description="The member's id")]
EventId = Annotated[Id, Field(description="The id of the default or non-default loss event")]
Division = Annotated[Literal["GSD", "MBSD", "NSCC"], Field(description="The division")]
Divisions = Annotated[list[Division], Field(min_length=1), AfterValidator(_distinct), AfterValidator(sorted)]
Form = Annotated[Literal["cash", "securities", "letters_of_credit"], Field(description="The form of deposit")]
SpecialServiceName = Annotated[Literal["mutual_fund", "insurance"], Field(description="The NSCC service")]

# Put in key order, so that the order in which a sender wrote them changes nothing.
ByDivision = Annotated[dict[Division, T], AfterValidator(_by_key)]
ById = Annotated[dict[Id, T], AfterValidator(_by_key)]

MOST_ROWS = 2_500_000
Rows = Annotated[list[T], Field(min_length=1, max_length=MOST_ROWS)]
