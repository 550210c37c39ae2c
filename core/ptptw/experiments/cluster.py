"""Runs trials on a Dask cluster. Scenarios travel with the tasks, so no shared disk is needed."""

import logging
import uuid
from collections.abc import Callable, Generator, Sequence

import ptptw
from ptptw.experiments.trials import Case, Failure, Outcome, Trial, run_trial

CONNECT_SECONDS = 10


def run_on_cluster(
    trials: Sequence[Trial], address: str, say: Callable[[str], None]
) -> Generator[tuple[Trial, Outcome | Failure], None, None]:
    """Each trial once, as it ends. The scheduler gives a dead worker's runs to another."""
    if not address.strip():
        raise ptptw.InputError("the address is empty; write one such as tcp://127.0.0.1:8786", place="--scheduler")
    try:
        import distributed
    except ImportError:
        raise ptptw.InputError('--scheduler needs Dask; in the checkout, run: pip install ".[dask]"') from None
    # Dask logs a traceback for each lost connection; the failures below say the same in a line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, ImportError) as error:
        raise ptptw.InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            say("The cluster has no workers yet; waiting for one.")
        # Unlike scattered data, a task's result is made again if its worker dies.
        cases = {case: client.submit(_hold, case, pure=False) for case in {trial.case for trial in trials}}
        running = {
            client.submit(run_trial, cases[trial.case], trial.settings, key=f"run-{uuid.uuid4().hex}"): trial
            for trial in trials
        }
        for future in distributed.as_completed(list(running), loop=client.loop):
            try:
                result = future.result()
            except Exception as error:  # a lost scheduler, or a run that kills every worker
                if client.status != "running":
                    say(f"The connection to the scheduler at {address} is lost.")
                    return
                result = Failure(f"{type(error).__name__}: {error}")
            # A result that is let go is not computed again when its worker dies.
            future.release()
            yield running.pop(future), result


def _hold(case: Case) -> Case:
    return case
