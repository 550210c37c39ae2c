"""A batch knows the scenarios of an earlier release by their text, which never said what was assumed."""

from dataclasses import replace

import ptptw
from ptptw.formats.native.migrations import earlier_texts


def test_a_guessed_meal_was_written_like_any_other():
    lunch = ptptw.Pause("lunch", opens=720, last_start=810, stay=45)
    given = ptptw.Scenario(start=ptptw.Point(0, 0), latest_return=1080, pauses=[lunch])
    guessed = replace(given, pauses=[replace(lunch, assumed=True)], assumed=["pauses"])
    assert ptptw.to_json(guessed) != ptptw.to_json(given)
    assert earlier_texts(ptptw.to_json(guessed)) == earlier_texts(ptptw.to_json(given))
