"""`--vary`: the ways of reading a file that a batch runs through."""

import csv
import math
import re
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import ptptw
from ptptw.cli.lengths import read_length
from ptptw.cli.reading import Reading
from ptptw.formats.options import Joined, Repeated
from ptptw.model.checks import shown
from ptptw.model.fields import SWITCH, TEXT, Duration, Kind, Number, Whole, declared

MAX_SETTINGS = 1_000
_KINDS = {key: each.about.kind for key, each in declared(ptptw.ReadOptions).items() if key != "found"} | {"osrm": TEXT}
_SWITCHES = {"yes": True, "true": True, "no": False, "false": False}
_SECRETS = re.compile(r"(?<=://)[^/]*@|\?.*")


class Varied(NamedTuple):
    key: str
    text: str
    value: Any

    def __str__(self) -> str:
        return f"{self.key.replace('_', '-')}={_public(self.text)}"


def settings_of(sweeps: list[str], reading: Reading) -> list[tuple[tuple[Varied, ...], Reading]]:
    """Each combination of the values, and the reading with it. Without sweeps there is one, which varies nothing."""
    try:
        axes = [_values(sweep) for sweep in sweeps]
        if (count := math.prod(map(len, axes))) > MAX_SETTINGS:
            raise ptptw.InputError(f"these values make {count:,} settings; the limit is {MAX_SETTINGS:,}")
        return [(setting, _applied(setting, reading)) for setting in product(*axes)]
    except ptptw.InputError as error:
        error.place = "--vary"
        raise


def options_of(reading: Reading) -> dict[str, Any]:
    """Those that are given, as the results record them."""
    given = {key: value for key in _KINDS if (value := getattr(reading, key)) not in (None, [], ())}
    return {key: _public(value) for key, value in given.items()}


def _public(value: Any) -> Any:
    """Results get published, so an address loses its password and its query. JSON has no number for infinity."""
    if isinstance(value, str) and "://" in value:
        return _SECRETS.sub("", value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value


def _values(sweep: str) -> list[Varied]:
    name, equals, listed = sweep.partition("=")
    key = name.strip().removeprefix("--").replace("-", "_")
    if not equals:
        raise ptptw.InputError(f"write an option and its values, such as day=0-100,0-150, not {shown(sweep)}")
    if key not in _KINDS:
        names = ", ".join(sorted(each.replace("_", "-") for each in _KINDS))
        raise ptptw.InputError(f"{shown(name)} is no option that reads a file; those are {names}")
    try:
        [cells] = csv.reader([listed], delimiter=";" if ";" in listed else ",", skipinitialspace=True, strict=True)
    except csv.Error:
        raise ptptw.InputError(f"the quotes or line breaks in {shown(sweep)} leave its values unclear") from None
    texts = [cell.strip() for cell in cells]
    if not texts or not all(texts):
        raise ptptw.InputError(f"{shown(sweep)} has an empty value")
    values: dict[Any, Varied] = {}
    for text in texts:
        value = _value(text, key, _KINDS[key])
        values.setdefault(_public(value), Varied(key, text, value))
        if values[_public(value)].value != value:
            raise ptptw.InputError(f"the addresses for {key} must differ in more than a password or a query")
    return list(values.values())


def _value(text: str, key: str, kind: Kind) -> Any:
    """What the option's own flag would make of this text."""
    value: Any = text
    if kind is SWITCH:
        if text.lower() not in _SWITCHES:
            raise ptptw.InputError(f"{key} must be yes or no, not {shown(text)}")
        value = _SWITCHES[text.lower()]
    elif isinstance(kind, Duration):
        value = read_length(text)
    elif isinstance(kind, Number | Whole):
        try:
            value = float(text)
        except ValueError:
            raise ptptw.InputError(f"{key} must be a number, not {shown(text)}") from None
        return kind.checked(value, key)
    kind.checked(value, key)
    return value


def _applied(setting: tuple[Varied, ...], reading: Reading) -> Reading:
    for key, _, value in setting:
        given = getattr(reading, key)
        if isinstance(_KINDS[key], Repeated | Joined):
            value = [*(given or []), value]
        elif given is not None:
            raise ptptw.InputError(f"{key} is given twice; put all its values into one --vary, and give no flag for it")
        reading = replace(reading, **{key: value})
    return reading
