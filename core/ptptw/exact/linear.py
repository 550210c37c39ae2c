"""HiGHS, run so that it can be stopped."""

from collections.abc import Callable

import highspy


def new_lp() -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    return highs


def solved(highs: highspy.Highs, check: Callable[[], None]) -> bool:
    """Whether it has found the optimum."""
    run_checked(highs, highs.cbSimplexInterrupt, check)
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def run_checked(highs: highspy.Highs, pauses: highspy.HighsCallback, check: Callable[[], None]) -> None:
    """`check` is called in the pauses, and may raise."""
    raised: list[BaseException] = []

    def pause(event: highspy.HighsCallbackEvent) -> None:
        try:
            check()
        except BaseException as error:  # HiGHS would swallow it
            raised.append(error)
            event.interrupt()

    check()
    pauses.subscribe(pause)
    highs.run()
    pauses.unsubscribe(pause)
    if raised:
        raise raised[0]
