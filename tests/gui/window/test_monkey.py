from tests.gui.window.monkey import Monkey


def test_a_short_monkey_run_meets_no_exception_warning_or_invalid_plan(launch, day_file, tmp_path):
    monkey = Monkey(launch(day_file, solve=True).window, 1, tmp_path)
    for _ in range(150):
        monkey.step()
    assert monkey.done["plans audited"] >= 3
