"""What OpenStreetMap's tags say about getting in: whether anyone may, and what it costs."""

import datetime
import re
from collections.abc import Mapping

from ptptw.errors import InputError
from ptptw.maps.areas.places import PAID
from ptptw.model.hours import usual_periods
from ptptw.text.currencies import signs_of

Tags = Mapping[str, str]

_RESTRICTED = frozenset(
    "private no customers customer guests members permit residents employees staff students military delivery".split()
)
_STAGES = "disused abandoned demolished razed removed destroyed dismantled closed was construction proposed".split()
_USES = ("tourism", "amenity", "leisure")
_CLOSED_IN_NAME = re.compile(
    r"[(\[].*\b(closed|demolished|geschlossen|fermée?|cerrad[oa]|encerrad[oa]|fechad[oa]|chius[oa]|gesloten)\b", re.I
)
_CHARGE_KEYS = ("charge", "charge:adult", "fee:amount", "fee:price", "charge:conditional")

_AMOUNT = r"[0-9]{1,3}(?:[., '][0-9]{3})+(?:[.,][0-9]{1,2})?(?![0-9])|[0-9]{1,9}(?:[.,][0-9]{1,2})?"
_NOT_ONE_ADULT = re.compile("famil|gr[ou]+p|year(?!s)|annual|season|jahr|guide|parking|child|kind|student|senior", re.I)


def is_restricted(tags: Tags) -> bool:
    """Whether it is private, or for customers or members only."""
    if tags.get("garden:type") in ("private", "residential") and "access" not in tags:
        return True
    return set(re.split("; ?", tags.get("access", ""))) <= _RESTRICTED or tags.get("foot") == "private"


def is_gone(tags: Tags) -> bool:
    """Whether it is closed for good, no longer stands, or is not there yet."""
    if any(tags.get(stage, "no") != "no" for stage in _STAGES) or _has_lost_its_use(tags):
        return True
    if tags.get("building") in ("construction", "collapsed", "demolished"):
        return True
    if tags.get("operational_status", "").lower() in ("closed", "non_operational", "non-operational"):
        return True
    today = datetime.date.today().isoformat()
    # Dates are written from the year down, so they sort as texts. What is no such date, as "C19", is long past.
    if "end_date" in tags and _date_in(tags["end_date"]) < today:
        return True
    if _date_in(tags.get("opening_date", "")) > today:
        return True
    return bool(_CLOSED_IN_NAME.search(tags.get("name", ""))) or _never_opens(tags.get("opening_hours"))


def _has_lost_its_use(tags: Tags) -> bool:
    """A disused church is gone, unless it has a new use, as a museum."""
    former = {tags.get(f"{stage}:{key}") for stage in _STAGES for key in (*_USES, "historic", "building")} - {None}
    present = {tags.get(key) for key in _USES} - {None, "attraction"}
    return bool(former) and present <= former


def _date_in(text: str) -> str:
    found = re.match(r"[0-9]{4}(-[0-9]{2}){0,2}", text)
    return found[0] if found else ""


def _never_opens(hours: str | None) -> bool:
    if hours is None or not re.search("closed|off", hours, re.I):
        return False
    try:
        return usual_periods(hours) == ()
    except InputError:
        return bool(re.fullmatch(r"(\w+ly )?closed( (for|until|since) .*)?", hours, re.I))


def charge_of(tags: Tags) -> str:
    """The price in the map's words; PAID if it names none, "0" if it is free, and empty if the map does not say."""
    fee = tags.get("fee", "")
    if fee.lower() in ("no", "free", "donation"):
        return "0"
    if charge := next((tags[key] for key in _CHARGE_KEYS if tags.get(key)), ""):
        return charge
    if re.search("[0-9]", fee) and not re.search("://|[0-9]:[0-9]", fee):  # neither a link nor the hours of the fee
        return fee
    return PAID if fee else ""


def fee_in(charge: str, currency: str, is_local: bool) -> float | None:
    """What an adult pays in this currency, or None if the words do not say. A bare number is in the local one."""
    if charge.lower() in ("0", "free", "no"):
        return 0.0
    signs = "|".join(map(re.escape, [*signs_of(currency), currency]))
    sign = rf"(?<![^\W\d])(?:{signs})(?![^\W\d])\.?"
    priced = re.compile(rf"(?<![0-9.,])({_AMOUNT})(?:[.,][-–])? ?{sign}(?! ?[0-9])|{sign} ?({_AMOUNT})", re.I)
    amounts = []
    for part in re.split(r"[;(|]|, (?=\D)|(?<=\D), ", charge):
        if _NOT_ONE_ADULT.search(part) and "adult" not in part.lower():
            continue
        amounts += [after or before for after, before in priced.findall(part)]
        if is_local and re.fullmatch(_AMOUNT, part.strip()):
            amounts.append(part.strip())
    return max(map(_number, amounts), default=None)


def _number(amount: str) -> float:
    """Three digits after a mark are thousands, since no price has three decimals."""
    whole, cents = re.fullmatch(r"(.*?)(?:[.,]([0-9]{1,2}))?", amount).groups("0")  # type: ignore[union-attr]
    return float(f"{re.sub('[^0-9]', '', whole)}.{cents}")
