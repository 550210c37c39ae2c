"""A length of time in a flag: a plain number, or one with units such as 8h or 8:30."""

from collections.abc import Mapping
from typing import Any

import typer

import ptptw
from ptptw.model.checks import shown
from ptptw.text.times import parse_duration


class Minutes(float):
    """A length that was typed with a unit. Only a scenario with a clock counts in minutes."""


def read_length(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        pass
    cause = f"{shown(text)} is no length of time; write one such as 90, 8h or 8:30"
    if not any(mark.isalpha() or mark == ":" for mark in text):  # 1,500 could be either of two numbers
        raise ptptw.InputError(cause)
    try:
        return Minutes(parse_duration(text))
    except ptptw.InputError:
        raise ptptw.InputError(cause) from None


def length_flag(text: str) -> float:
    try:
        return read_length(text)
    except ptptw.InputError as error:
        raise typer.BadParameter(f"{error}.") from None


def check_units(options: Mapping[str, Any], scenario: ptptw.Scenario) -> None:
    for name, value in options.items():
        if isinstance(value, Minutes) and scenario.clock is None:
            cause = "this scenario has no times of day, so hours and minutes mean nothing in it; give a plain number"
            raise ptptw.InputError(cause, place=f"--{name.replace('_', '-')}")
