"""The options that set a tour's rules: `pause` and `most`."""

import re
from collections import Counter
from dataclasses import replace

from ptptw.editing.pauses import called_after_meal
from ptptw.errors import InputError
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.model.checks import shown
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.scenario import Scenario
from ptptw.model.tours import Limit, LockedVisit, Pause
from ptptw.text.cells import cell_text, plain
from ptptw.text.hours import past_midnight
from ptptw.text.numbers import number
from ptptw.text.times import are_times_of_day, parse_duration, parse_time, split_range


def given_pauses(options: ReadOptions, clock: bool) -> tuple[Pause, ...] | None:
    texts = options.pause
    if not texts:
        return None
    if "none" in map(plain, texts):
        if len(set(map(plain, texts))) > 1:
            raise InputError("pause cannot be none and have times as well", field="pause")
        return ()
    return distinct([_pause(text, clock) for text in texts])


def distinct(pauses: list[Pause]) -> tuple[Pause, ...]:
    """In the order of the day, and numbered where they share an id."""
    numbered, uses = [], Counter[str]()
    for pause in sorted(pauses, key=lambda pause: pause.opens):
        uses[pause.id] += 1
        numbered.append(pause if uses[pause.id] == 1 else replace(pause, id=f"{pause.id} {uses[pause.id]}"))
    return tuple(numbered)


def into_the_night(pause: Pause, first: float, last: float) -> Pause:
    """On a day that passes midnight, a pause that is over before the day begins is one of the next morning."""
    late = pause.opens + MINUTES_A_DAY
    if pause.last_start < first and late <= last:
        return replace(pause, opens=late, last_start=pause.last_start + MINUTES_A_DAY)
    return pause


def without_pauses(scenario: Scenario, coming: tuple[Pause, ...], report: Report) -> Scenario:
    """Ready for the given pauses. A tour that says it has none, such as a short last day, keeps to that."""
    if any(tour.pauses for tour in scenario.tour_rules):
        report.note("The given pauses replace the file's." if coming else "The file's pauses are left out.")
    tours = tuple(
        replace(tour, pauses=() if tour.pauses == () else None, locked=_unmarked(tour.locked))
        for tour in scenario.whole_tours
    )
    return scenario.with_tours(tours, pauses=())


def with_pauses(scenario: Scenario, pauses: tuple[Pause, ...], original: Scenario, report: Report) -> Scenario:
    """Locked visits of the `original` serve the pauses that have the ids of those that they served."""
    if scenario.clock:
        pauses = tuple(into_the_night(pause, scenario.earliest_departure, scenario.latest_return) for pause in pauses)
    time = scenario.format_time
    for pause in pauses:
        window = f"between {time(pause.opens)} and {time(pause.last_start)}"
        when = window if pause.opens < pause.last_start else f"at {time(pause.opens)}"
        how = f" on the way, or is a visit to a place with the tag {shown(pause.at)}" if pause.at else ""
        report.note(f"{pause.id.capitalize()} starts {when} and lasts {scenario.format_duration(pause.stay)}{how}.")
    if pauses and (spared := [tour.id for tour in scenario.tours if tour.pauses == ()]):
        report.note(f"The file gives these tours no pauses, and so it stays: {', '.join(map(shown, spared[:10]))}.")
    ids = {pause.id for pause in pauses}
    served = {v.id: v.pause for tour in original.tour_rules for v in tour.locked if v.pause in ids}

    def marked(locked: tuple[LockedVisit, ...]) -> tuple[LockedVisit, ...]:
        return tuple(replace(visit, pause=served.get(visit.id)) for visit in locked)

    tours = []
    for tour, rules in zip(scenario.whole_tours, scenario.tour_rules, strict=True):
        due = tuple(pause for pause in pauses if pause.is_due(rules.earliest_departure, rules.latest_return))
        for pause in (pause for pause in pauses if pause not in due and tour.pauses is None):
            report.assume(f"no {pause.id} on a tour that does not run past {time(pause.last_start)}", "pause")
        own = due if due != pauses and tour.pauses is None else tour.pauses
        tours.append(replace(tour, locked=marked(tour.locked), pauses=own))
    if len({tour.pauses for tour in tours}) == 1 and (shared := tours[0].pauses) is not None:
        return scenario.with_tours([replace(tour, pauses=None) for tour in tours], pauses=shared)
    return scenario.with_tours(tours, pauses=pauses)


def with_limits(scenario: Scenario, options: ReadOptions) -> Scenario:
    """A given limit replaces the file's for each tour on the same tag, and leaves the others."""
    given = {limit.tag.casefold(): limit for limit in map(_limit, options.most or ())}
    if given:
        kept = [limit for limit in scenario.limits if limit.per == "plan" or limit.tag.casefold() not in given]
        scenario = replace(scenario, limits=(*kept, *given.values()))
    return scenario


def _pause(text: str, clock: bool) -> Pause:
    window, stay, tag = (*(part.strip() for part in cell_text(text).split(",", 2)), "", "")[:3]
    ends = split_range(plain(window)) or (plain(window),) * 2
    timed = clock or ":" in window
    try:
        if timed and are_times_of_day(ends):
            opens, last_start = map(parse_time, ends)
            last_start += MINUTES_A_DAY * (opens > 0 and past_midnight(opens, last_start))
        else:
            opens, last_start = (number(end, "pause") for end in ends)
        length = parse_duration(stay) if timed else number(stay, "pause")
    except InputError:
        example = "12:00-13:30,45" if timed else "100-130,15"
        parts = "when it may start, how long it lasts and perhaps a tag"
        cause = f"pause must look like {example} or {example},restaurant ({parts}), or be none, not {shown(text)}"
        raise InputError(cause, field="pause") from None
    if last_start < opens or length < 0 or (tag.isdecimal() and stay.isdecimal()):
        fault = "ends before it opens" if last_start < opens else "needs a length of 0 or more, with a point, as in 1.5"
        raise InputError(f"the pause {shown(text)} {fault}", field="pause")
    return called_after_meal(opens, last_start, length, timed, tag or None)


def _unmarked(locked: tuple[LockedVisit, ...]) -> tuple[LockedVisit, ...]:
    return tuple(replace(visit, pause=None) for visit in locked)


def _limit(text: str) -> Limit:
    match = re.fullmatch(r"(.*\S) ?= ?([0-9]{1,9})", cell_text(text))
    if match is None:
        raise InputError(f"most must be a tag and a whole number, as in museum=2, not {shown(text)}", field="most")
    return Limit(match[1], int(match[2]))
