"""The parts of the search that can be switched off, by the names of these fields."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Settings:
    forcing: bool = True  # operators that insert a stop whatever it costs
    relinking: bool = True  # following stretches of the pool's routes
    trading: bool = True  # exchanging the tails of two routes
    swapping: bool = True  # exchanging two visits of different routes, where they are musts
    reassigning: bool = True  # giving a route to the tour that makes it cheapest, likewise
    routing: bool = True  # the heat, the prices and the ruins that suit rounds of musts
    packing: bool = True  # recombining routes by set packing
    reordering: bool = True  # 2-opt and or-opt
    lateness: bool = True  # passing through infeasible routes at a price
    steering: bool = True  # a small price on travel time where all stays are fixed
    fresh_starts: bool = True  # runs that begin from nothing, or from part of a route
    focused_lanes: bool = True  # lanes closest together around the best route's prices of time

    @classmethod
    def without(cls, parts: tuple[str, ...]) -> "Settings":
        return cls(**dict.fromkeys(parts, False))


EVERYTHING_ON = Settings()
PARTS = tuple(field.name for field in fields(Settings))
