"""JSON as text: strict parsing with clear errors, and output that a person can read and diff."""

import json
from typing import Any

from ptptw.errors import InputError
from ptptw.formats.limits import MAX_NESTING
from ptptw.model.checks import shown

_TOO_DEEP = f"the JSON is nested too deeply; the limit is {MAX_NESTING} levels"


class Rows(list[str]):
    """Items already written as JSON, to be printed one a line."""


def parse_json(text: str) -> Any:
    """One document, or a list of them where there is one a line."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, strict=False)
    documents: list[Any] = []
    position, length = 0, len(text.rstrip())
    try:
        while position < length:
            while text[position].isspace():
                position += 1
            if documents and not (isinstance(documents[-1], dict) and text[position] == "{"):
                raise json.JSONDecodeError("text follows the end of the document", text, position)
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
    except json.JSONDecodeError as error:
        cause = "the file ends too soon" if error.pos >= length else error.msg.removesuffix(" at").lower()
        raise InputError(f"not valid JSON: {cause}", place=f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None
    _check_nesting(documents)
    return documents[0] if len(documents) == 1 else documents


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            owner = dict(pairs).get("id")
            noun = "stop" if dict(pairs).keys() & {"min_stay", "max_stay", "points"} else "the entry with the id"
            place = f"{noun} {shown(owner)}" if isinstance(owner, str | int) else None
            raise InputError(f"the key {shown(key)} is given twice", place=place)
        members[key] = value
    return members


def _check_nesting(level: list[Any]) -> None:
    for _ in range(MAX_NESTING + 1):
        groups = (item.values() if type(item) is dict else item for item in level if type(item) in (list, dict))
        level = [child for group in groups if not {list, dict}.isdisjoint(map(type, group)) for child in group]
        if not level:
            return
    raise InputError(_TOO_DEEP)


def tidy(value: Any) -> Any:
    """The value with whole floats as integers and tuples as lists."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    if isinstance(value, dict):
        return {key: tidy(item) for key, item in value.items()}
    return [tidy(item) for item in value] if isinstance(value, list | tuple) else value


def one_line(value: Any) -> str:
    return json.dumps(tidy(value), ensure_ascii=False, allow_nan=False)


def laid_out(members: dict[str, Any], indent: str = "") -> str:
    """An object with one member a line, and one line for each item of its `Rows`."""
    inner, lines = indent + "  ", []
    for key, value in members.items():
        if isinstance(value, Rows) and value:
            text = f"[\n{inner}  " + f",\n{inner}  ".join(value) + f"\n{inner}]"
        elif isinstance(value, dict) and _has_rows(value):
            text = laid_out(value, inner)
        else:
            text = one_line(value)
        lines.append(f"{inner}{one_line(key)}: {text}")
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _has_rows(members: dict[str, Any]) -> bool:
    return any(isinstance(item, Rows) or (isinstance(item, dict) and _has_rows(item)) for item in members.values())
