"""The plan file as an export."""

from ptptw.formats.native.plan_out import plan_json
from ptptw.formats.writers.tour import Tour


def render(tour: Tour) -> bytes:
    return plan_json(tour.plan).encode()
