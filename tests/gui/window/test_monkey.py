import pytest

from tests.gui.window.monkey import Monkey


@pytest.mark.parametrize("start", ["day_file", "trip_file", "town_file"])
def test_a_short_monkey_run_meets_no_exception_warning_or_invalid_plan(launch, request, start, tmp_path):
    monkey = Monkey(launch(request.getfixturevalue(start), solve=True).window, 1, tmp_path)
    for _ in range(100):
        monkey.step()
    assert monkey.done["plans audited"] >= 3
