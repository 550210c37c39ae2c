"""Gives each column its role: from the user's words, else from the header, else from Solomon's order."""

import re

from ptptw.errors import InputError
from ptptw.formats.native.members import nearest
from ptptw.formats.native.scenario_in import parse_date
from ptptw.formats.options import AmbiguousFileError
from ptptw.formats.source import Source
from ptptw.formats.tables.evidence import SOLOMON_ORDER, bears_out, holds_times, solomon_columns
from ptptw.formats.tables.headers import exact_meanings, key_of, meanings, words_of
from ptptw.formats.tables.table import Table
from ptptw.formats.tables.vocabulary import COLUMN_ROLES, WEAK
from ptptw.formats.values.hours import WEEKDAYS
from ptptw.formats.values.numbers import looks_numeric
from ptptw.formats.values.text import is_blank
from ptptw.model.checks import shown

Roles = dict[str, int]
"""The column of each role that has one."""

_POSITIONS = (("latitude", "longitude"), ("lat_lon",), ("lon_lat",), ("x", "y"))
_SKIP = ("", "-", "_", "skip", "ignore", "none")


def map_columns(table: Table, source: Source) -> Roles:
    """Also leaves the mapping in `source`, so that a preview can show it beside a question."""
    spec = source.given.columns
    if spec is not None and "=" not in spec:
        source.roles = _one_each(_in_order(spec, table), table)
    else:
        said = _by_name(spec, table) if spec else {}
        source.roles = _one_each(said, table)
        _add_from_header(table, source, free=[index for index in range(len(table.header)) if index not in said])
        if not said and not has_position(source.roles):
            _try_solomon_order(table, source)
    roles = source.roles
    for index in range(len(table.header)):
        if index not in roles.values() and spec is None and holds_times(table.column(index)):
            source.warn(f"{shown(table.title(index))} holds times but is not used. Give it a role if it matters.")
    return roles


def has_position(roles: Roles) -> bool:
    return any(all(role in roles for role in group) for group in _POSITIONS)


def describe(table: Table, roles: Roles) -> str:
    pairs = [(table.title(index), role) for role, index in sorted(roles.items(), key=lambda pair: pair[1])]
    used = ", ".join(title if key_of(title) == key_of(role) else f"{title} = {role}" for title, role in pairs)
    unused = [table.title(k) for k, name in enumerate(table.header) if name and k not in roles.values()]
    return f"Columns used: {used}." + (
        f" Not used: {', '.join(unused[:12])}{' …' * (len(unused) > 12)}." if unused else ""
    )


def no_position(table: Table, roles: Roles) -> InputError:
    """The error for a table in which no coordinates were found."""
    numeric = [k for k in range(len(table.header)) if k not in roles.values() and bears_out("x", table.column(k))]
    found = [role for group in _POSITIONS for role in group if role in roles]
    if not any(table.header) and len(numeric) >= 2:
        question = "The table has no header, and its columns are not in Solomon's order. What does each column hold?"
        example = "ROLE,ROLE,... with a role or - for each column, as in id,x,y,duration,demand,opens,last_start"
        return AmbiguousFileError(question, option="columns", example=example)
    if len(numeric) + len(found) >= 2:
        titles = ", ".join(shown(table.title(index)) for index in numeric[:8])
        question = f"There are no coordinates under a known header. Which columns hold them? Numbers are in {titles}."
        return AmbiguousFileError(question, option="columns", example='"HEADER=latitude,HEADER=longitude" (or x and y)')
    cause = f"only {found[0]} is given" if found else "addresses and names are not looked up"
    return InputError(f"there are no coordinates: {cause}. Each place needs a latitude and a longitude, or x and y")


def _add_from_header(table: Table, source: Source, free: list[int]) -> None:
    roles, keys = source.roles, {key_of(name) for name in table.header}
    claims = [(-1, index, role) for index, role in table.roles.items() if index in free]
    for index in free:
        name, cells = table.header[index], table.column(index)
        if key_of(name).endswith("min") and key_of(name)[:-3] + "max" in keys:
            name = "min " + " ".join(words_of(name)[:-1])  # beside "stay max", "stay min" is no unit
        if source.given.date and key_of(name) in _weekday_headers(source.given.date):
            name = "opening hours"
        if not all(map(is_blank, cells)):
            claims += [(rank, index, role) for role, rank in meanings(name) if rank < WEAK or bears_out(role, cells)]
    ranks: dict[str, int] = {}
    for rank, index, role in sorted(claims):
        if index in roles.values():
            continue
        if role not in roles:
            roles[role], ranks[role] = index, rank
        elif ranks.get(role) == rank and role not in ("name", "note", "kind", "id"):
            _ask_which(table, role, roles[role], index)
    _settle_by_company(table, roles, ranks)


def _ask_which(table: Table, role: str, first: int, second: int) -> None:
    if table.column(first) != table.column(second):
        question = f"Both {shown(table.title(first))} and {shown(table.title(second))} could be {role}. Which is it?"
        said = "" if role not in ("latitude", "longitude") else " (and the same for the other coordinate)"
        raise AmbiguousFileError(question, option="columns", example=f"{first + 1}={role} or {second + 1}={role}{said}")


def _settle_by_company(table: Table, roles: Roles, guessed: dict[str, int]) -> None:
    """Some headers mean different things in different tables."""
    own_curve = not roles.keys().isdisjoint(("min_stay", "max_stay", "decay", "score"))
    for role in ("prize", "rate"):
        alone = not own_curve and ("prize" not in roles or "rate" not in roles)
        if role in guessed and alone and (role == "prize" or guessed[role] >= WEAK):
            roles["score"] = roles.pop(role)
    lettered = [r for r in ("opens", "last_start") if r in guessed and len(key_of(table.header[roles[r]])) == 1]
    if len(lettered) == 1:  # the literature's e and l, or a and b, come in pairs
        del roles[lettered[0]]
    if guessed.get("rate", 0) >= WEAK and "rate" in roles and "score" in roles:
        del roles["rate"]
    if guessed.get("closes", 0) >= WEAK and "last_start" not in roles and ("demand" in roles or "x" in roles):
        ends = "clos" not in key_of(table.header[roles["closes"]])
        if ends and all(looks_numeric(cell) or "demand" in roles for cell in table.column(roles["closes"])):
            roles["last_start"] = roles.pop("closes")
    chosen = [group for group in _POSITIONS if all(role in roles for role in group)]
    for group in sorted(chosen, key=lambda group: group[0] in guessed)[1:]:
        for role in group:
            del roles[role]


def _weekday_headers(date: str) -> set[str]:
    day = WEEKDAYS[parse_date(date).weekday()]
    return {form for name in (day, day[:3]) for form in (name, f"{name}hours", f"hours{name}", f"openinghours{name}")}


def _try_solomon_order(table: Table, source: Source) -> None:
    if columns := solomon_columns(table):
        roles = dict(zip(SOLOMON_ORDER, columns, strict=True))
        if source.roles.items() <= roles.items():
            source.roles = roles
            source.note("The columns are read in Solomon's order: id, x, y, demand, ready, due, service.")


def _role(word: str) -> str | None:
    word = word.strip()
    if word.lower() in _SKIP:
        return None
    if word.lower() in COLUMN_ROLES:
        return word.lower()
    if found := exact_meanings(word):
        return min(found, key=lambda meaning: meaning[1])[0]
    cause = f"columns: {shown(word)} is not a role; the nearest is {nearest(word, COLUMN_ROLES)!r}"
    raise InputError(f"{cause}. The roles are {', '.join(COLUMN_ROLES)}", field="columns")


def _in_order(spec: str, table: Table) -> dict[int, str | None]:
    roles = dict(enumerate(map(_role, spec.split(","))))
    if any(role and index >= len(table.header) for index, role in roles.items()):
        raise InputError(f"columns names {len(roles)} columns, but the table has {len(table.header)}", field="columns")
    return roles


def _by_name(spec: str, table: Table) -> dict[int, str | None]:
    """Takes "Header=role" and "3=role", or either the other way round. A header may hold commas."""

    def column(word: str) -> int | None:
        matches = [k for k, name in enumerate(table.header) if name == word.strip()]
        matches += [k for k, name in enumerate(table.header) if key_of(name) == key_of(word) != ""]
        matches += [k for k in range(len(table.header)) if str(k + 1) == word.strip()]
        return matches[0] if matches else None

    said = {}
    for left, right in re.findall(r"([^=]*)=([^,]*),?", spec):
        backwards = column(left) is None or (left.strip() in COLUMN_ROLES and not _is_role(right))
        name, role = (right, left) if backwards and column(right) is not None else (left, right)
        index = column(name)
        if index is None:
            titles = ", ".join(table.title(k) for k in range(min(30, len(table.header))))
            raise InputError(f"columns: there is no column {shown(name)}; the table has {titles}", field="columns")
        said[index] = _role(role)
    return said


def _is_role(word: str) -> bool:
    return word.strip().lower() in (*_SKIP, *COLUMN_ROLES) or bool(exact_meanings(word))


def _one_each(said: dict[int, str | None], table: Table) -> Roles:
    roles: Roles = {}
    for index, role in said.items():
        if role in roles:
            both = f"{shown(table.title(roles[role]))} and {shown(table.title(index))}"
            raise InputError(f"columns: {both} cannot both be {role}", field="columns")
        if role is not None:
            roles[role] = index
    return roles
