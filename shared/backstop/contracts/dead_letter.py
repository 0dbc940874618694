"""An entry of the dead letters."""

from backstop.contracts.base import Contract

_ENTRY = b'{"specversion":"1.0","id":"%d","source":"backstop/intake","type":"command.dead_letter","data":%b}'


class DeadLetter(Contract):
    """`number` is the entry's place on the commands stream, which has it whole even if `truncated`."""

    number: int
    source: str | None
    id: str | None
    reason: str
    body: str
    truncated: bool

    def written(self) -> bytes:
        return _ENTRY % (self.number, self.model_dump_json().encode())
