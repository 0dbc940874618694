"""What a user can tell the reader when a file does not settle it."""

from typing import Any, Literal

from pydantic import Field, field_validator

from backstop.contracts.base import Contract

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["mdy", "dmy", "ymd"]

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
_SPELLINGS = {mark: name for name, mark in DELIMITERS.items()}


class Reading(Contract):
    encoding: str | None = Field(default=None, description="The text's encoding, such as cp1251")
    delimiter: Literal["comma", "semicolon", "tab", "pipe"] | None = Field(
        default=None, description="What separates the cells"
    )
    decimal: DecimalMark | None = Field(default=None, description="The decimal mark: 1,234.56 or 1.234,56")
    date_order: DateOrder | None = Field(default=None, description="How to read a date such as 03/04/2019")
    unit: Literal["dollars", "thousands", "millions", "billions", "cents"] | None = Field(
        default=None, description="What the amounts count"
    )
    sheet: str | None = Field(default=None, description="The workbook's sheet")
    column: list[str] = Field(default=[], description="FIELD=HEADING: the column that holds a field")
    ignore_column: list[str] = Field(default=[], description="The heading of a column to pass over")
    hidden_rows: Literal["read", "skip"] | None = Field(default=None, description="What to do with hidden rows")
    counts: list[str] = Field(default=[], description="A status or other word that leaves its row's amount as it is")

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"{name} is not an encoding: try utf-8, utf-16 or cp1252") from None
        return name

    @field_validator("delimiter", mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        return _SPELLINGS.get(value, value) if isinstance(value, str) else value

    @field_validator("column", "ignore_column", "counts", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value


AS_MARKED = Reading()
