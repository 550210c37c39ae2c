import random

import pytest
from scipy import stats

import ptptw
from ptptw.experiments.comparison import compare
from ptptw.experiments.trials import Case, Outcome, Settings, Trial

CASE = Case("two", ptptw.generate(2))


def compared(ours, theirs):
    """The runs come in any order."""
    outcomes, trials = {}, []
    for method, values in (("hlns", ours), ("paper", theirs)):
        for seed, value in random.Random(method).sample(list(enumerate(values)), len(values)):
            trials.append(Trial(CASE, Settings(method=method, seed=seed)))
            outcomes[trials[-1].id] = Outcome(status="feasible", objective=value)
    [comparison] = compare(trials, outcomes)
    return comparison


@pytest.mark.parametrize("count", [5, 6, 11, 30, 2000])
@pytest.mark.parametrize("lead", [-2, 0, 2])
def test_the_interval_is_that_of_the_paired_t_test(count, lead):
    rng = random.Random(count)
    theirs = [rng.uniform(0, 1000) for _ in range(count)]
    ours = [value + rng.gauss(lead, 1) for value in theirs]
    found, test = compared(ours, theirs), stats.ttest_rel(ours, theirs)
    assert found.interval == pytest.approx(tuple(test.confidence_interval(0.95)), abs=1e-6)
    winner = ("hlns", None) if test.statistic > 0 else ("paper", None)
    assert found.better == (winner if test.pvalue < 0.05 else None)


def test_four_pairs_support_no_claim():
    found = compared([9, 9, 9, 9], [1, 2, 1, 2])
    assert (found.wins, found.difference, found.interval, found.better) == (4, 7.5, None, None)


def test_rounding_is_no_win():
    found = compared([0.1 + 0.2] * 6, [0.3] * 6)
    assert (found.ties, found.interval, found.better) == (6, (0, 0), None)


def test_a_method_is_not_better_for_failing_on_the_hard_runs():
    found = compared([9, 8, 9, 8, 9, None, None], [1, 1, 1, 1, 1, 5, None])
    assert (found.pairs, found.unpaired, found.better) == (5, 1, None)
