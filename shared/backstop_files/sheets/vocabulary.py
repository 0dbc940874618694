"""The words in which files give a direction, a status or a currency, and the headings under which they do."""

import re
from collections.abc import Callable


def _words(alternatives: str) -> Callable[[str], object]:
    return re.compile(rf"(?:{alternatives})", re.IGNORECASE).fullmatch


_FLOW = r"(?:(?:fed)?wire|ach|transfer|payment|funds|money|book)"
CREDIT = _words(
    rf"c|cr\.?|crdt|cdt|\+|i|(?:{_FLOW} ?)*(?:credit(?:ed)?|in|incoming|inbound|inward|inflow|receipt|received?|"
    rf"deposit)(?: {_FLOW})*|long|buy|bought|b|l"
)
DEBIT = _words(
    rf"d[rb]\.?|dbi?t|(?:{_FLOW} ?)*(?:debit(?:ed)?|out|outgoing|outbound|outward|outflow|withdrawal|refund(?:ed)?|"
    rf"disbursement|paid out)(?: {_FLOW})*|short|sell|sold"
)
DEBIT_LETTER = _words(r"d|o|s|-|\u2212")
RETURNED = _words(r"(?:\w+ ){0,2}(?:return(?:ed)?|rtn|revers(?:ed|al)|recall(?:ed)?|bounced|charge ?back)\b.{0,40}")
UNSETTLED = _words(
    rf"(?:{_FLOW} )?(?:reject(?:ed)?|rjct|fail(?:ed|ure)?|declined|cancell?ed|canc|void(?:ed)?|pending|pdng|queued|"
    r"(?:on )?hold|held|unpaid|unsettled|unconfirmed|expected|scheduled|deleted|duplicate|in progress|processing|"
    r"awaiting|not (?:yet )?(?:paid|received|settled|booked|cleared))\b.{0,40}"
)
SETTLED = _words(
    r"settled|booked|book|posted|paid(?: in full| late| on time)?|(?:part(?:ly|ial|ially)?)(?: paid)?|received|cleared|"
    r"completed?|confirmed|processed|credited|success(?:ful)?|succeeded|ok|done|final|accepted|acsc|accc|executed|"
    r"matched|reconciled|applied|approved|verified|checked|valid|active|closed|late|on time|y|yes|true"
)
YES, NO = _words(r"y|yes|true|1|x"), _words(r"n|no|false|0|-")

# A remark that is about the money's not having come, or not having stayed.
ALARM = _words(
    r"(?:return(?:ed\b| of\b|$)|(?:rtn|revers(?:ed|al)|rejected|cancell?ed|void(?:ed)?|failed|bounced|recalled)\b|"
    r".*\b(?:was|been|wire|payment|funds) (?:returned|reversed|rejected|recalled)\b|"
    r"(?:wire out|outgoing)\b|(?:debit|dr|refund|pending)$).*"
)
SCALES = {
    "thousands": _words(r"thousands?|\W*000s?|k|1,?000"),
    "millions": _words(r"millions?|m[mn]?"),
    "billions": _words(r"billions?|bn?"),
    "cents": _words("cents"),
}

# Headings, as `heading_key` gives them. Some describe somebody or something other than the amount.
_OTHER = r"(?!.*(?:member|participant|counterparty|original|instructed|base|local|fee|charge|date|time|by$))"
OF_SOMETHING_ELSE = _words(
    r".*(?:name|member|participant|bank|counterparty|city|country|original|instructed|by$|desk).*"
)
DIRECTION = _words(
    r"(?:(?:debit|dr|db|dbt|d)(?:or)?(?:credit|cr|cdt|c)|(?:credit|cr|cdt|c)(?:or)?(?:debit|dr|db|dbt|d)|inout|"
    r"\w*direction|sign|flow|longshort|ls|buysell|side)(?:indicator|ind|flag|mark|code)?"
)
STATUS = _words(rf"{_OTHER}\w*status\w*|sts")
CURRENCY = _words(rf"{_OTHER}\w*(?:currency|ccy)(?!\w*(?:rate|amount))\w*|(?:curr?|crncy)(?:code)?")
REMARKS = _words(r"\w*(?:note|comment|remark|memo)s?")
UNIT = _words(r"(?:amount)?(?:units?|scale|multiplier)")
IS_DEBIT, IS_CREDIT = _words(r"(?:is)?debit(?:flag)?"), _words(r"(?:is)?credit(?:flag)?")
IS_RETURNED = _words(r"(?:is|date)?(?:return(?:ed)?|revers(?:ed|al)|rvsl)(?:indicator|ind|flag|on|date|reason|code)?")
IS_STOPPED = _words(
    r"(?:is|date)?(?:reject(?:ed)?|cancell?ed|void(?:ed)?|failed|pending|deleted)(?:flag|on|date|reason)?"
)
IS_SETTLED = _words(r"(?:is)?(?:settled|cleared|booked|posted|received)(?:flag)?")
