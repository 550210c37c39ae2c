"""The `columns` option: roles in order, or by header or number."""

import re

from ptptw.errors import InputError
from ptptw.formats.native.members import nearest
from ptptw.formats.tables.headers import exact_meanings, key_of
from ptptw.formats.tables.table import Table
from ptptw.formats.tables.vocabulary import COLUMN_ROLES
from ptptw.model.checks import shown

_SKIP = ("", "-", "_", "skip", "ignore", "none")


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


def in_order(spec: str, table: Table) -> dict[int, str | None]:
    roles = dict(enumerate(map(_role, spec.split(","))))
    if any(role and index >= len(table.header) for index, role in roles.items()):
        raise InputError(f"columns names {len(roles)} columns, but the table has {len(table.header)}", field="columns")
    return roles


def by_name(spec: str, table: Table) -> dict[int, str | None]:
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


def one_each(said: dict[int, str | None], table: Table) -> dict[str, int]:
    roles: dict[str, int] = {}
    for index, role in said.items():
        if role in roles:
            both = f"{shown(table.title(roles[role]))} and {shown(table.title(index))}"
            raise InputError(f"columns: {both} cannot both be {role}", field="columns")
        if role is not None:
            roles[role] = index
    return roles
