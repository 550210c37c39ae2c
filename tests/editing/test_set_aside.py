"""Mending the places that are set aside."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ptptw import InputError, Matrix, Point, Travel
from ptptw.editing.set_aside import with_let_in, with_placed
from ptptw.editing.stops import with_renamed


def names_aside(scenario):
    return [item.name for item in scenario.set_aside]


def test_beside_a_budget_an_unknown_fee_must_be_given(troubled):
    with pytest.raises(InputError, match="fee is not known"):
        with_let_in(troubled, "market")
    mended = with_let_in(troubled, "market", 0)
    assert not mended.stop("market").fee_unknown and names_aside(mended) == ["Museum", "Mill", "Well"]
    assert with_let_in(replace(troubled, budget=None), "market").stop("market").fee_unknown


def test_a_stop_that_is_let_in_but_has_no_road_does_not_keep_its_old_reason(troubled):
    times = 1 - np.eye(6)
    times[np.arange(6) != 1, 1] = math.inf
    [item] = with_let_in(replace(troubled, travel=Travel(times=Matrix(times))), "museum").out_of_reach
    assert item.text == "Museum (line 2): no road reaches it."


def test_a_placed_stop_is_whole_but_for_a_taken_id_and_a_tour_that_is_gone(troubled):
    mill = troubled.set_aside[2]
    pinned = replace(mill, stop=replace(mill.stop, tours=["gone"]))
    mended = with_placed(replace(troubled, set_aside=[pinned, pinned]), pinned, Point(3, 4))
    assert mended.stops[-1] == replace(mill.stop, id="1", x=3, y=4)
    assert mended.set_aside == (pinned,)
    with pytest.raises(InputError, match="no longer set aside"):
        with_placed(mended, mill, Point(3, 4))


def test_a_row_without_a_stop_does_not_get_the_hours_of_another(troubled):
    well = with_placed(troubled, troubled.set_aside[3], Point(3, 4)).stops[-1]
    assert (well.name, well.x, well.closes, troubled.stops[-1].closes) == ("Well", 3, None, 570)


def test_a_stop_that_is_let_in_is_open_though_its_hours_were_in_doubt(troubled):
    stops = [replace(stop, hours="10:00-16:00; SH off", opens=None, closes=None) for stop in troubled.stops]
    mended = with_let_in(replace(troubled, stops=stops), "museum")
    assert mended.open_periods(mended.stop("museum"), mended.tour_rules[0]) == [(600, 960)]


def test_a_stop_with_a_new_id_stays_set_aside(troubled):
    assert with_renamed(troubled, "museum", "m").set_aside_by_id["m"].name == "Museum"
