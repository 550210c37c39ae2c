import numpy as np
import pytest

import ptptw
from tests.oracles import route_value


def test_the_seed_decides():
    assert ptptw.generate(20, seed=3) == ptptw.generate(20, seed=3)
    assert ptptw.generate(20, seed=3).stops != ptptw.generate(20, seed=4).stops


@pytest.mark.parametrize("window_width", [0, 0.3, 1])
def test_every_stop_can_be_visited(window_width):
    scenario = ptptw.generate(40, clustering=0.5, window_width=window_width)
    assert len(scenario.stops) == 40
    assert all(route_value(scenario, [stop.id]) is not None for stop in scenario.stops)


def test_clustering_draws_stops_together():
    def spacing(clustering):
        positions = ptptw.generate(200, clustering=clustering).positions
        return np.sort(np.linalg.norm(positions[:, None] - positions, axis=2))[:, 1].mean()

    assert spacing(1) < 0.6 * spacing(0)


def test_window_width_is_a_share_of_the_day():
    widths = [stop.last_start - stop.opens for stop in ptptw.generate(300, window_width=0.1).stops]
    assert np.mean(widths) == pytest.approx(48, rel=0.1)


@pytest.mark.parametrize(
    ("field", "value"), [("count", -1), ("count", 5001), ("count", 2.5), ("clustering", 2), ("window_width", np.nan)]
)
def test_wrong_values_name_their_field(field, value):
    with pytest.raises(ptptw.InputError) as error:
        ptptw.generate(**{"count": 5, field: value})
    assert error.value.field == field
