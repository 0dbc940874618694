"""A legal number and where it comes from."""

from typing import Generic, TypeVar

from backstop.contracts.base import Contract

T = TypeVar("T")


class Cited(Contract, Generic[T]):
    value: T
    cite: str
