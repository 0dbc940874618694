"""Who sent an entry, and whether they may."""

from backstop.contracts.commands.controls import Operator
from backstop.contracts.entry import Signed
from backstop.contracts.envelope import Envelope, Malformed
from backstop.contracts.events.controls import ControlsSet
from backstop.service import Refusal, some_of
from backstop.signatures import is_signed_by


def signer_of(controls: ControlsSet, envelope: Envelope, body: bytes | None) -> Operator:
    """An entry that proves nothing is a dead letter, and not a refusal, so that a forger cannot use up an id."""
    name, realm = envelope.source, controls.realm
    if not isinstance(body, Signed):
        cause = "the entry is not signed, and the house is under controls: sign it with an operator's key (--key)"
        raise Malformed(cause, envelope)
    operator = controls.operator(name)
    if operator and is_signed_by(operator.key, realm, body, body.signature):
        return operator
    for old in controls.revoked:
        if old.name == name and is_signed_by(old.key, realm, body, body.signature):
            raise Malformed(f"it is signed with a key of {name} that command {old.number} revoked", envelope)
    if operator is None:
        raise Malformed(f"the signature cannot be checked, because {name} is not an operator of this house", envelope)
    raise Malformed(
        f"the signature is not {name}'s for this text in the realm {realm}: "
        "the entry was altered, or signed with another key or for another realm",
        envelope,
    )


def check_rights(operator: Operator, kind: str) -> None:
    if not operator.may_send(kind):
        raise Refusal(f"{operator.name} may not send {kind}, only {some_of(operator.may)}")
