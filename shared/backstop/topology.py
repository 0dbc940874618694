"""The services, and whose events each one takes."""

INTAKE = "intake"
MEMBERSHIP = "membership"
CONTRIBUTION = "contribution"
ALLOCATION = "allocation"
CCLF = "cclf"
MARGIN = "margin"
NOTIFICATIONS = "notifications"

# Besides intake, which every other service follows. Events of one day are taken in this order.
UPSTREAM: dict[str, tuple[str, ...]] = {
    INTAKE: (),
    MEMBERSHIP: (),
    CONTRIBUTION: (MEMBERSHIP,),
    ALLOCATION: (MEMBERSHIP, CONTRIBUTION),
    CCLF: (MEMBERSHIP,),
    MARGIN: (MEMBERSHIP,),
    NOTIFICATIONS: (MEMBERSHIP, CONTRIBUTION, ALLOCATION, CCLF, MARGIN),
}

# The flows against the arrows. All are taken when the date changes, and some before a command that `consults` them.
FEEDBACK: dict[str, tuple[str, ...]] = {MEMBERSHIP: (ALLOCATION, MARGIN, CCLF)}

# Those that read a notice when a command names one.
CITING = (ALLOCATION,)

SERVICES = tuple(UPSTREAM)


def sources_of(service: str) -> tuple[str, ...]:
    """Every service whose streams this one reads. Not for intake, which reads commands."""
    return (INTAKE, *UPSTREAM[service], *FEEDBACK.get(service, ()))
