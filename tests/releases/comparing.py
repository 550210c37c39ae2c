"""What may change from a release: things may be added, and nothing else."""

import csv
import io
import math
import re

# Sentences are for people, and times are the machine's.
UNSETTLED = {"text", "day_text", "seconds", "found_after"}


def lost_values(old, new, path=""):
    """Where a JSON document lacks a key of the old one, or has another value for it."""
    if isinstance(old, dict) and isinstance(new, dict):
        missing = [f"{path}/{key} is gone" for key in old if key not in new]
        shared = [key for key in old if key in new and not (key in UNSETTLED and type(old[key]) is type(new[key]))]
        return missing + [loss for key in shared for loss in lost_values(old[key], new[key], f"{path}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [loss for k, pair in enumerate(zip(old, new, strict=True)) for loss in lost_values(*pair, f"{path}/{k}")]
    numbers = {type(old), type(new)} <= {int, float}
    same = math.isclose(old, new, abs_tol=1e-7) if numbers else old == new
    return [] if same else [f"{path} was {old!r} and is {new!r}"]


def lost_parameters(old, new):
    """Why a call that followed the old manual might fail, or mean something else, with the new signature."""
    losses = []
    for kind in ("positional", "keywords"):
        before, now = (_defaults(entry.get(kind, [])) for entry in (old, new))
        if kind == "positional" and list(now)[: len(before)] != list(before):
            losses.append(f"the parameters {list(before)} are now {list(now)}")
        losses += [f"{name} is gone" for name in before if name not in now]
        changed = [name for name, was in before.items() if was not in ("", "<factory>", now.get(name, was))]
        losses += [f"{name} has another default" for name in changed]
        losses += [f"{name} is new and required" for name in now if not (name in before or now[name] or "*" in name)]
    return losses


def _defaults(parameters):
    """By name. A default that is a value of the model may gain fields that are None or empty."""
    return dict(re.sub(r", \w+=(None|\(\))", "", each).partition("=")[::2] for each in parameters)


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def first_columns(rows, old_rows):
    """The rows without any columns that were added after the old ones."""
    return [row[: len(old_rows[0])] for row in rows]
