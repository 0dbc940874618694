"""Currencies other than the US dollar, as files name them."""

import re

# ISO 4217's most traded, less those that are English words or the names of products.
_CODES = (
    "AED|ARS|AUD|BRL|CAD|CHF|CLP|CNH|CNY|CZK|DKK|EUR|GBP|HKD|HUF|IDR|ILS|INR|JPY|KRW|KWD|MXN|MYR|NOK|NZD|PLN|QAR|"
    "RUB|SAR|SEK|SGD|THB|TWD|ZAR"
)
_NAMES = r"euros?|sterling|pounds?|yen|yuan|renminbi|francs?|pesos?|rupees?|(?:canadian|australian|singapore) dollars?"

SIGN = re.compile(r"[€£¥₹₩₽₪]|\b(?:CA?|AU?|HK|NZ|SG?|R)\$")
CODE_OR_SIGN = re.compile(rf"\b(?:{_CODES})\b|{SIGN.pattern}")
FOREIGN = re.compile(rf"{CODE_OR_SIGN.pattern}|\b(?i:{_NAMES}|{_CODES})\b")
DOLLARS = re.compile(r"usd|us ?\$|\$|840|(?:u\.?s\.? ?|united states )?dollars?(?: ?\(usd\))?|usd\W+us dollars?", re.I)
