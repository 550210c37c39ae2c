from collections import Counter

from tests.formats.fuzzing import trial


def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path):
    outcomes = Counter(trial(seed, tmp_path / "input") for seed in range(400))
    assert min(outcomes["read"], outcomes["refused"]) > 50
