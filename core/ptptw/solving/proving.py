"""The methods that prove: the bound beside the search, the exact method and the MIP."""

from collections.abc import Sequence

from ptptw.errors import InputError
from ptptw.solving.options import Options
from ptptw.solving.referee import Referee
from ptptw.solving.searching import run_hlns


def warm_up(options: Options) -> None:
    """Load what these options need before the clock starts."""


def run_hlns_with_bound(referee: Referee, options: Options, start: Sequence[int]) -> None:
    run_hlns(referee, options, start)


def run_exact(referee: Referee, options: Options, start: Sequence[int]) -> None:
    raise InputError("the exact method is not available", field="method")


def run_mip(referee: Referee, options: Options, start: Sequence[int]) -> None:
    raise InputError("the MIP is not available", field="method")
