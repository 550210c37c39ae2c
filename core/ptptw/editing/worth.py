"""A stop's stays and its curve, changed in a planner's terms: value and usual stay."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ptptw.errors import InputError
from ptptw.model.pace import usual_stay
from ptptw.model.stop import Stop


def changed_stop(stop: Stop, fields: Mapping[str, Any]) -> Stop:
    """The stop with new values; whatever they contradict gives way."""
    implied: dict[str, Any] = {}
    if fields.get("mandatory") or fields.get("bookings"):
        implied["excluded"] = False
    if fields.get("excluded"):
        implied.update(mandatory=False, bookings=())
    if fields.get("every"):
        implied["patterns"] = None
    if fields.get("patterns"):
        implied["every"] = None
    if "fee" in fields:
        implied["fee_unknown"] = False
    if fields.get("points"):
        implied.update(rate=0, prize=0, decay=None)
        if stop.fixed_stay is not None:
            implied["fixed_stay"] = min(max(stop.fixed_stay, fields["points"][0][0]), fields["points"][-1][0])
    if (stay := fields.get("fixed_stay")) is not None and not fields.keys() & {"min_stay", "max_stay", "points"}:
        stop = _allowing(stop, stay)
    return replace(stop, **{**implied, **fields})


def full_value(stop: Stop) -> float:
    """The profit of the longest stay."""
    return float(stop.curve(max(stop.max_stay, 1)).profits[-1])


def with_value(stop: Stop, value: float) -> Stop:
    """The stop with its curve scaled, so that the longest stay earns `value`."""
    now = full_value(stop)
    if now > 0 and value > 0:
        points = stop.points and tuple((stay, profit * value / now) for stay, profit in stop.points)
        return replace(stop, points=points, rate=stop.rate * value / now, prize=stop.prize * value / now)
    unit = replace(stop, points=None, prize=0, rate=1)
    if value > 0 and (earned := full_value(unit)) > 0:
        return replace(unit, rate=value / earned)
    return replace(unit, rate=0, prize=value)


def with_stays_scaled(stop: Stop, factor: float) -> Stop:
    """The same profits for stays that are `factor` times as long. A fixed stay is left as it is."""

    def scaled(stay: float) -> float:
        return float(f"{stay * factor:.12g}")

    points = stop.points and tuple((stay * factor, profit) for stay, profit in stop.points)
    curve: dict[str, Any] = {"points": points, "rate": stop.rate / factor, "decay": stop.decay and stop.decay / factor}
    free = replace(stop, min_stay=scaled(stop.min_stay), max_stay=scaled(stop.max_stay), fixed_stay=None, **curve)
    return changed_stop(free, {"fixed_stay": stop.fixed_stay})


def _allowing(stop: Stop, stay: float) -> Stop:
    """The stop with its range of stays widened to hold this one, and worth no more than before."""
    if stay < 0 or stop.min_stay <= stay <= stop.max_stay:
        return stop
    if stop.points is None:
        wider = replace(stop, min_stay=min(stay, stop.min_stay), max_stay=max(stay, stop.max_stay))
        return with_value(wider, full_value(stop)) if stop.rate else wider
    if stay > stop.max_stay:
        return replace(stop, points=(*stop.points, (stay, stop.points[-1][1])))
    (first, profit), *others = stop.points
    slope = max(profit / first, *((p - profit) / (d - first) for d, p in others[:1]), 0)
    return replace(stop, points=((stay, profit - slope * (first - stay)), *stop.points))


def with_usual_stay(stop: Stop, stay: float) -> Stop:
    if stay <= 0:
        raise InputError("the usual stay must be above 0")
    if stop.max_stay:
        return with_stays_scaled(stop, stay / usual_stay(stop))
    longer = replace(stop, points=None, prize=0, rate=1, min_stay=stay / 2, max_stay=stay * 1.5, fixed_stay=None)
    return with_value(longer, full_value(stop))


def shape_of(stop: Stop) -> str:
    if stop.points:
        return "points"
    return "default" if stop.decay is None else "decay"


def with_shape(stop: Stop, shape: str) -> Stop:
    """Another kind of curve, with about the same worth at the longest stay."""
    if shape == shape_of(stop):
        return stop
    curve = stop.curve(max((stop.max_stay - stop.min_stay) / 3, 1e-9))
    if shape == "points":
        points = dict(zip(curve.stays.tolist(), curve.profits.tolist(), strict=True))
        try:
            return changed_stop(stop, {"points": [(_tidy(stay), _tidy(profit)) for stay, profit in points.items()]})
        except InputError:  # rounding bent a nearly straight line the wrong way
            return changed_stop(stop, {"points": list(points.items())})
    prize = stop.prize if stop.points is None else min(stop.points[0][1], 0)
    decay = _tidy(2 / max(stop.max_stay, 1e-6)) if shape == "decay" else None
    unit = replace(stop, points=None, prize=0, rate=1, decay=decay)
    earned = unit.curve(max(stop.max_stay, 1)).profits[-1]
    if not earned:
        return replace(unit, prize=float(curve.profits[-1]), rate=0)
    return replace(unit, prize=prize, rate=_tidy((curve.profits[-1] - prize) / earned))


def _tidy(value: float) -> float:
    return float(f"{value:.4g}")
