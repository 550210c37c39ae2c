"""Opening hours as people type them, such as "Di-So 10-18 Uhr", put into OpenStreetMap's syntax."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.hours import check_hours, follows_the_sun
from ptptw.model.limits import MAX_HOURS_LENGTH
from ptptw.text.calendar_words import LANGUAGES, words_in
from ptptw.text.cells import Cell, cell_text, folded, plain
from ptptw.text.hours import ALL_AFTERNOON, Periods, Tell, lies_in_the_afternoon, period
from ptptw.text.hours_syntax import days_text, time_text, times_text
from ptptw.text.hours_tokens import Token, languages_of, tokens_of
from ptptw.text.times import parse_duration, parse_time

_MOST_TOKENS = 120
_SUN = ("dawn", "sunrise", "sunset", "dusk")
_BY_THE_SUN = "Hours that follow the sun are worked out from the position and the date, if known, for {}."
_NO_TIMES = "Days that are named without times count as open around the clock, for {}."
_USUAL_DAYS = "A season that names no days is taken to open on the usual ones, for {}."
_ALL_DAY, _WEEK = ("00:00", "24:00"), frozenset(range(7))
_BEFORE_CLOSING = re.compile(
    r"(?:last (?:entry|admission|entrance)s?:? |letzter einlass:? |derniere entree:? |^)"
    r"(\d[\d.,]{0,4} ?(?:min[a-z]*|h[a-z]*|st[a-z]*))\.?"
    r" (?:before clos[a-z]+(?: time)?|vor schlie[a-z]+|avant la fermeture)"
)
_ON_REQUEST = re.compile(
    r"by appointment|on request|nach (vereinbarung|absprache)|auf anfrage|sur (rendez-vous|rdv)|con cita( previa)?"
    r"|su appuntamento|op afspraak"
)
_CLOSED_FOR_NOW = re.compile(
    r"(?:currently |temporarily )?closed (?:for (?!lunch|.*holiday)|until|due|indef)(?!.*\d[:-]\d)|under renovation"
    r"|(?:wegen \D+|vorubergehend|dauerhaft|derzeit) geschlossen|ferme (?:pour|jusqu|temporaire|definitive)"
    r"|(?:cerrad|fechad|encerrad|chius)[oa] (?:por|para|per|temporal|temporar|permanent)"
)
PARTS_OF_DAY = {
    word: span
    for span, words in (
        ((480.0, 720.0), "am morning mornings vormittag vormittags morgens matin manana manha mattina ochtend 上午"),
        ((720.0, 1020.0), "pm afternoon afternoons nachmittag nachmittags apres-midi tarde pomeriggio middag 下午"),
        ((1020.0, 1260.0), "evening evenings abend abends soir noche noite sera avond 晚上 傍晚"),
    )
    for word in words.split()
}
_SEASONS = set("summer winter season sommer saison hiver verano invierno verao inverno estate".split())
_REPLACED = re.compile(r"^[-\d:, ]+; ?(?=\d\d:\d\d-[-\d:, ]+(;|$))")  # by later times for every day
_REMARK = re.compile(r'\([^()]*\)|"[^"]*"')
_NOT_THE_SYNTAX = re.compile(
    r"(?<![:\d])\d{1,4} ?- ?\d{1,4}(?![:\d]| ?(off|closed|\d\d:|[A-Z]))"
)  # "Oct 9-17" is no date
_TYPED_SPAN = re.compile(r"\b(\d:\d\d|1[0-2]:\d\d) ?[-–] ?([1-9]:\d\d)")  # in the syntax 9:00-5:00 lasts twenty hours
_DAYS, _TIMES = "[MD](?:,?[MD])*", "T(?:,?T)*"
# The forms of a rule, the likeliest first: whether it closes, and what may not follow it.
_FORMS = [
    (re.compile(form), closes, barred)
    for form, closes, barred in (
        (f"(?:{_DAYS}c|c[MD]?){_TIMES}", True, ""),
        (f"x?{_DAYS}(?:,?x{_DAYS})?,?{_TIMES}", False, ""),
        (f"{_DAYS}c", True, ""),
        (f"[cx]{_DAYS}", True, "T"),
        (f"{_TIMES}{_DAYS}", False, "T"),
        (f"{_TIMES},{_DAYS}", False, "T,DM"),
        (_TIMES, False, ""),
    )
]


class Hours(NamedTuple):
    """`text` is in the syntax. `doubts` are sentences for a `Tell`, and `comments` what the syntax carries along.

    The last entry is at a time of day, or `margin` minutes before closing.
    """

    text: str
    last_entry: float | None = None
    doubts: tuple[str, ...] = ()
    comments: tuple[str, ...] = ()
    margin: float | None = None


class _Rule(NamedTuple):
    closes: bool
    dates: str
    days: frozenset[int]
    spans: tuple[tuple[str, str], ...]


@lru_cache(maxsize=8192)
def hours_in(cell: Cell, around_the_clock: bool = False, of_the_map: bool = False) -> Hours:
    """`around_the_clock` says that other cells count hours up to 24. Raises InputError.

    In hours `of_the_map` a later rule for a day replaces an earlier one. People mean both, unless they overlap.
    """
    text = _REPLACED.sub("", cell_text(cell)[: 2 * MAX_HOURS_LENGTH]) if of_the_map else cell_text(cell)
    if len(text) <= MAX_HOURS_LENGTH:
        found = _as_it_stands(text, around_the_clock)
        if found and not of_the_map and ";" in text and (typed := _translated(text, around_the_clock)):
            found = typed if typed.text.count(", ") > found.text.count(", ") else found
        if found := found or _translated(text, around_the_clock):
            return found
        if _CLOSED_FOR_NOW.match(folded(text)):
            return Hours("off")
        margin, rest = split_margin(text)
        if margin is not None and (found := _translated(rest, around_the_clock)):
            return found._replace(margin=margin)
        bare = _REMARK.sub(lambda part: part[0] if _may_be_a_rule(part[0]) else " ", text)
        if bare != text and (found := _translated(bare, around_the_clock)):
            return found._replace(comments=tuple(part for part in _REMARK.findall(text) if part not in bare))
    raise InputError(f"{shown(text)} is not understood as hours; write them as Tue-Sun 9:00-12:00, 14:00-18:00")


def _may_be_a_rule(remark: str) -> bool:
    words = re.findall(r"[^\W\d]{4,}", folded(remark))
    timely = any(_kinds_of_word(word) & set("cxdml") or word in _SEASONS for word in words)
    return timely or bool(re.search(r"\d", remark) or _ON_REQUEST.search(folded(remark)) or _translated(remark, False))


def split_margin(cell: Cell) -> tuple[float | None, str]:
    """The minutes of "last entry 30 min before closing", and the text around that. Raises InputError."""
    text = folded(plain(cell, MAX_HOURS_LENGTH))
    match = _BEFORE_CLOSING.search(text)
    return (parse_duration(match[1]), text.replace(match[0], "")) if match else (None, text)


def spans_in(cell: Cell, tell: Tell = lambda _: None) -> Periods:
    """Stretches of any day, in which a single time stands for itself: "9-10, 14:30". Raises InputError."""
    spans: Periods = []
    for part in re.split(r" ?(?:[,;|]| or ) ?", plain(cell)):
        try:
            spans.append((parse_time(part),) * 2)
        except InputError:
            if folded(part) in PARTS_OF_DAY:
                spans.append(PARTS_OF_DAY[folded(part)])
                continue
            tokens = next(filter(None, (tokens_of(folded(part), language) for language in LANGUAGES)), [])
            if not re.fullmatch(_TIMES, "".join(token.kind for token in tokens)):
                raise InputError(f"{shown(cell)} is not understood as times; write them as 9:00-10:00, 14:00") from None
            for first, last in (_completed(token.value, _ALL_DAY) for token in tokens if token.kind == "T"):
                spans.append((parse_time(first),) * 2 if first == last else period(first, last, 0, tell))
    return sorted(spans)


def days_in(cell: Cell) -> tuple[frozenset[int], str] | None:
    """The weekdays of "Mondays and holidays" or "Mo, 25 Dec", and its dates in the syntax; None for anything else."""
    for language in LANGUAGES:
        tokens = tokens_of(folded(plain(cell)), language) or []
        if re.fullmatch("[cDM,;]*[DM][cDM,;]*", "".join(token.kind for token in tokens)):
            rule = _rule(tokens, closes=False)
            return rule.days, rule.dates
    return None


def is_always(cell: Cell) -> bool:
    return (
        _kinds_of_word(folded(plain(cell)).removeprefix("open ").removesuffix(" open")) == {"a"}
        or plain(cell) == "open"
    )


def is_closed(cell: Cell) -> bool:
    return "c" in _kinds_of_word(folded(plain(cell)))


@lru_cache(maxsize=4096)
def _kinds_of_word(word: str) -> set[str]:
    return {words_in(language)[word].kind for language in LANGUAGES if word in words_in(language)} if word else set()


def _as_it_stands(text: str, around_the_clock: bool) -> Hours | None:
    code = re.sub('"[^"]*"', '""', text)
    # People's own abbreviations, and commas between their rules, do not mean what they would in the syntax.
    typed = re.search(r"\b(mon|tue|wed|thu|fri|sat|sun)(?!rise|set)|^closed$|^open$", code, re.IGNORECASE)
    if typed or _NOT_THE_SYNTAX.search(code) or not re.search(r"[A-Za-z\"+;]", code) or code.isdigit():
        return None
    try:
        check_hours(text)
    except InputError:
        return None
    doubts: list[str] = []

    def span(match: re.Match[str]) -> str:
        try:
            return times_text([period(match[1], match[2], 0, doubts.append, around_the_clock)])
        except InputError:
            return match[0]

    if follows_the_sun(text):
        doubts.append(_BY_THE_SUN)
    return Hours(_TYPED_SPAN.sub(span, text), None, tuple(doubts), tuple(filter(None, re.findall('"([^"]*)"', text))))


def _translated(text: str, around_the_clock: bool) -> Hours | None:
    if is_always(text) or is_closed(text):
        return Hours("off" if is_closed(text) else "00:00-24:00")
    if re.fullmatch(r"20[2-9]\d", " ".join(re.findall(r"\d{3,}", text))):
        return None  # the year of "closed until 2028" is no time of day
    words, on_request = _ON_REQUEST.subn("closed", folded(plain(text, MAX_HOURS_LENGTH)))
    readings = _readings(words, around_the_clock)
    language, first = next(readings, ("", None))
    if first and on_request:
        doubts = (*first.doubts, "Days that are by appointment count as closed, for {}.")
        return first._replace(doubts=doubts) if re.search(r"\d\d(;|$)", first.text) else None
    if first and language not in ("English", "German") and any(other.text != first.text for _, other in readings):
        return first._replace(doubts=(*first.doubts, f"The days' abbreviations are read as {language}, for {{}}."))
    return first


def _readings(text: str, around_the_clock: bool) -> Iterator[tuple[str, Hours]]:
    for language in languages_of(text):
        tokens = tokens_of(text, language)
        if not tokens or len(tokens) > _MOST_TOKENS:
            continue
        entries = [token.value for token in tokens if token.kind == "L"]
        rules = _rules([token for token in tokens if token.kind != "L"])
        # One last entry cannot be right for days that close at different times.
        if rules and len(entries) <= (len({rule.spans for rule in rules if not rule.closes}) == 1):
            doubts: list[str] = []
            hours = _written(rules, doubts.append, around_the_clock)
            check_hours(hours)
            doubts += [_NO_TIMES] * any(not (rule.closes or rule.spans) for rule in rules)
            doubts += [_BY_THE_SUN] * follows_the_sun(hours)
            yield language, Hours(hours, parse_time(entries[0]) if entries else None, tuple(dict.fromkeys(doubts)))


def _rules(tokens: list[Token]) -> list[_Rule] | None:
    """The likeliest way to divide all the tokens into rules."""
    kinds = "".join(token.kind for token in tokens)
    forms = _FORMS if "T" in kinds else [*_FORMS, (re.compile(_DAYS), False, "")]

    @cache
    def rest(begin: int) -> list[_Rule] | None:
        if begin == len(kinds):
            return []
        if kinds[begin] in ",;":
            return rest(begin + 1)
        for form, closes, barred in forms:
            longest = form.match(kinds, begin)
            ends = range(longest.end() if longest else begin, begin, -1)
            # In "9-17 Mon-Fri, Sat, Sun 10-14" the days after the first belong to what follows them.
            shared = ends and kinds[begin] == "T" != kinds[ends[0] - 1] and kinds[ends[0] : ends[0] + 1] in ("T", "c")
            for end in reversed(ends) if shared else ends:
                free = end == len(kinds) or kinds[end] not in barred
                if free and form.fullmatch(kinds, begin, end) and (later := rest(end)) is not None:
                    return [*_with_exception(tokens[begin:end], closes), *later]
        return None

    return rest(0)


def _with_exception(tokens: list[Token], closes: bool) -> list[_Rule]:
    """Two rules for "daily except Monday 9-17"."""
    at = "".join(token.kind for token in tokens).find("x", 1)
    if at < 0:
        return [_rule(tokens, closes)]
    times = [token for token in tokens if token.kind == "T"]
    return [_rule(tokens[:at] + times, False), _rule([token for token in tokens[at:] if token.kind != "T"], True)]


def _rule(tokens: list[Token], closes: bool) -> _Rule:
    dates, days, spans = ([token.value for token in tokens if token.kind == kind] for kind in "MDT")
    return _Rule(closes, ",".join(dates), frozenset().union(*days), tuple(spans))


def _written(rules: list[_Rule], tell: Tell, around_the_clock: bool) -> str:
    # In the syntax a later rule wins, but people name the closing days first as readily as last.
    first = next((k for k, rule in enumerate(rules) if not rule.closes), 0)
    rules = _exceptions_last(_with_seasons(_joined(rules[first:] + rules[:first]), tell))
    hours, opened = "", list[tuple[_Rule, Periods]]()
    for rule in rules:
        # In "10-18, Thu until 21" Thursday opens as the other days do.
        usual = [other.spans for other, _ in opened if other.spans and (not other.days or other.days & rule.days)]
        ends = (usual[-1][0][0], usual[-1][-1][1]) if usual and not rule.closes else _ALL_DAY
        rule = rule._replace(spans=tuple(_completed(span, ends) for span in rule.spans))
        # In "9-17, closed 1-2" the closure lies within the hours, however those are counted.
        since = min((begin for _, each in opened for begin, _ in each), default=0) if rule.closes else 0
        times, periods = _times(rule, tell, around_the_clock and not rule.closes, since)
        # "Mon-Fri 9-12, Tue 14-18" adds an afternoon, whereas "Mon-Sat 9-18, Wed 9-13" shortens a day.
        earlier = [p for other, each in opened if other.dates == rule.dates and other.days & rule.days for p in each]
        adds = earlier and periods and not rule.closes and all(b <= c or d <= a for a, b in earlier for c, d in periods)
        everyday = len(rules) == 1 and rule.days == _WEEK
        words = (rule.dates, "" if everyday else days_text(rule.days), times, "off" * rule.closes)
        hours += (", " if adds else "; " if hours else "") + (" ".join(filter(None, words)) or "00:00-24:00")
        opened += [] if rule.closes else [(rule, periods)]
    return hours


def _with_seasons(rules: list[_Rule], tell: Tell) -> list[_Rule]:
    """Rules share what goes unsaid: the season in "Apr-Oct: Mon-Fri 9-17, Sat 10-14", the days in "Tue-Sun 10-18;
    Jul-Aug 9-20"."""
    completed: list[_Rule] = []
    season, usual = None, frozenset[int]()
    for rule in rules:
        if rule.closes:
            usual -= frozenset() if rule.dates or rule.spans else rule.days
        elif rule.dates:
            season = rule if rule.days else None
            if not rule.days and usual and not usual >= _WEEK:
                tell(_USUAL_DAYS)
                rule = rule._replace(days=usual)
        elif season and rule.days and not (rule.days == _WEEK >= season.days):
            rule = rule._replace(dates=season.dates)
        else:
            usual |= rule.days or _WEEK
        completed.append(rule)
    return completed


def _exceptions_last(rules: list[_Rule]) -> list[_Rule]:
    """In "Thu 10-21, Tue-Sun 10-18" the second rule would leave nothing of the first."""

    def covers(wide: _Rule, narrow: _Rule) -> bool:
        days = narrow.days or _WEEK
        wider = wide.days > days if wide.dates == narrow.dates else wide.days >= days and not wide.dates
        return wider and not wide.closes

    ordered: list[_Rule] = []
    for rule in rules:
        ordered.insert(next((k for k, other in enumerate(ordered) if covers(rule, other)), len(ordered)), rule)
    return ordered


def _completed(span: tuple[str, str], usual: tuple[str, str]) -> tuple[str, str]:
    return span[0] or usual[0], span[1] or usual[1]


def _joined(rules: list[_Rule]) -> list[_Rule]:
    """Neighbours that differ only in their days become one."""
    joined = rules[:1]
    for rule in rules[1:]:
        if rule.days and joined[-1].days and rule._replace(days=joined[-1].days) == joined[-1]:
            joined[-1] = rule._replace(days=rule.days | joined[-1].days)
        else:
            joined.append(rule)
    return joined


def _times(rule: _Rule, tell: Tell, around_the_clock: bool, not_before: float) -> tuple[str, Periods]:
    periods: Periods = []
    sunlit = []
    for ends in rule.spans:
        if any(end in _SUN for end in ends):
            sunlit.append("-".join(end if end in _SUN else time_text(parse_time(end)) for end in ends))
        elif not (rule.closes or around_the_clock or len(rule.spans) > 1) and lies_in_the_afternoon(*ends):
            tell(ALL_AFTERNOON)
            periods.append(period(f"{ends[0]} pm", f"{ends[1]} pm", 0, tell))
        else:
            periods.append(period(*ends, periods[-1][1] if periods else not_before, tell, around_the_clock))
    return ",".join([times_text(sorted(periods))] * bool(periods) + sunlit), periods
