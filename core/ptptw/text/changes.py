"""What has changed in a plan, in sentences."""

from collections import Counter
from collections.abc import Sequence

from ptptw.model.changes import Change, Changes
from ptptw.model.scenario import Scenario
from ptptw.model.words import listing
from ptptw.text.sentences import names, stop_name

MOST_NAMED = 8


def change_sentences(changes: Changes, before: Scenario, after: Scenario) -> list[str]:
    """`before` has the names of the stops and the tours that are gone."""
    stops = {stop.id: stop_name(stop) for scenario in (before, after) for stop in scenario.stops}
    tours = {tour.id: tour for scenario in (before, after) for tour in scenario.tour_rules}

    def label(tour: str | None) -> str:
        return tours[tour].label if tour in tours else f"tour {tour}"

    def told(heading: str, own: Sequence[Change], word: str) -> str:
        items = []
        for id, count in Counter(change.id for change in own).items():
            name, first = stops.get(id, id), next(change for change in own if change.id == id)
            if count > 1:
                items.append(f"{count} visits to {name}")
            else:
                items.append(f"{name} {word} {label(first.after or first.before)}" if len(tours) > 1 else name)
        return f"{heading}: {listing(items, most=MOST_NAMED, comma='; ')}." if own else ""

    sentences = [
        told("Added", changes.added, "to"),
        told("Dropped", changes.dropped, "from"),
        told("Moved", changes.moved, "to"),
    ]
    people = [tours[tour].traveller if tour in tours else "" for tour in changes.tours]
    if people and all(people):
        sentences.append(f"To be sent again: the plan of {listing(list(dict.fromkeys(people)), most=MOST_NAMED)}.")
    elif people and len(tours) > 1:
        sentences.append(f"Changed: {listing(list(map(label, changes.tours)), most=MOST_NAMED, comma='; ')}.")
    elif people and not any(sentences):
        sentences.append("The same stops, in another order or at other times.")
    return list(filter(None, sentences))


def outcome_sentences(scenario: Scenario, missed: Sequence[str], late: Sequence[int]) -> list[str]:
    """Of a day under way: the stops with a must that it is too late for, and the tours that had to be given longer."""
    repeated, sentences = [id for id in missed if scenario.stop(id).is_repeated], []
    if single := [id for id in missed if id not in repeated]:
        sentences.append(f"It is too late for {names(scenario, single, MOST_NAMED)}: no longer a must.")
    if repeated:
        sentences.append(f"A visit to {names(scenario, repeated, MOST_NAMED)} was missed. The later ones stay.")
    for rules in (scenario.tour_rules[tour] for tour in late):
        whose = rules.label if len(scenario.tours) > 1 else "The day"
        sentences.append(f"{whose} cannot end before {scenario.format_time(rules.latest_return)}.")
    return sentences


def gain_words(objective: float, better: float) -> str:
    """Such as "0.4 % more"."""
    if objective == 0:
        return "more"
    share = 100 * (better - objective) / abs(objective)
    return f"{share:.1f} % more" if share >= 0.05 else "less than 0.1 % more"
