"""Currencies, by the signs and the codes that stand beside a price."""

import re

from ptptw.text.cells import Cell, folded, plain

# What each sign may stand for. A table does not say where it is, so there it is the first.
_SIGNS = {
    "€": "EUR",
    "euro": "EUR",
    "euros": "EUR",
    "£": "GBP EGP GIP",
    "$": "USD CAD AUD NZD MXN SGD HKD ARS CLP COP TWD UYU",
    "us$": "USD",
    "r$": "BRL",
    "¥": "JPY CNY",
    "円": "JPY",
    "元": "CNY TWD",
    "₹": "INR",
    "rs": "INR LKR NPR PKR",
    "rp": "IDR",
    "₩": "KRW",
    "฿": "THB",
    "baht": "THB",
    "₽": "RUB",
    "₺": "TRY",
    "zł": "PLN",
    "kč": "CZK",
    "ft": "HUF",
    "lei": "RON MDL",
    "kr": "KR DKK NOK SEK ISK",  # no crown is likelier than the others
    "fr": "CHF",
}
_CODES = "eur usd gbp chf jpy inr aud cad nzd pln czk huf ron sek nok dkk try thb idr myr sgd vnd cny krw brl mxn rub"
_MEANT = {code: code.upper() for code in _CODES.split()}
_MEANT |= {folded(sign): codes.split()[0] for sign, codes in _SIGNS.items()}
_CURRENCY = re.compile("|".join(rf"(?<![a-z]){re.escape(word)}(?![a-z])" for word in sorted(_MEANT, key=len)[::-1]))


def signs_of(code: str) -> list[str]:
    return [sign for sign, codes in _SIGNS.items() if code in codes.split()]


def currency_of(cell: Cell) -> str | None:
    found = _CURRENCY.search(folded(plain(cell)))
    return found and _MEANT[found[0]]


def without_currency(cell: Cell) -> str:
    return _CURRENCY.sub("", folded(plain(cell)))
