"""What a reader returns: all that it found in a file, before the options are applied."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from ptptw.formats.tables.table import Row, Table
from ptptw.model.scenario import Scenario

Routes = tuple[tuple[str, ...], ...]
"""The ids of each tour's stops."""

Matrices = Mapping[str, list[Row]]
"""The tables of "times" and of "distances" that the file itself holds."""

OWN_FORMAT, SOLOMON_FORMAT = "ptptw scenario", "Solomon text"


@dataclass(frozen=True)
class Draft:
    """The `scenario` as the file has it, and what a scenario cannot hold."""

    format: str
    scenario: Scenario
    _: KW_ONLY
    routes: Routes | None = None
    own_tours: tuple[str, ...] = ()  # whose order the user chose
    paper_setting: bool = False
    endless: bool = False  # the file sets no end to the day
    unplaced: bool = False  # no coordinates: positions are to be sketched from the travel times
    trifling_cost: float | None = None  # what a whole day of travel is to cost
    matrices: Matrices = field(default_factory=dict)
    # A matrix goes by these: each row's id and label in the file's order, and the rows that are the start and the end.
    places: tuple[tuple[str, str], ...] = ()
    start_id: str | None = None
    end_id: str | None = None


@dataclass(frozen=True)
class TableDraft:
    """Places in rows. The options have a say in what they mean: which is the start, and which tours there are."""

    format: str
    name: str
    table: Table
    _: KW_ONLY
    matrices: Matrices = field(default_factory=dict)
    sides: dict[str, Table] = field(default_factory=dict)  # of people, vehicles, depots or hotels, by their title
    # What the file says beside its rows.
    date: str | None = None
    travellers: int | None = None
    capacity: float | None = None
    may_be_solomon: bool = False  # it is text, set out as his files are
