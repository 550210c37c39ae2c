import sys

from ptptw import Point, Scenario, Stop, Travel

PTPTW = [sys.executable, "-m", "ptptw"]

# The best tour is b, a: it earns 80 + 100, and its legs cost 18 + 32 + 15.
TWO_STOPS = Scenario(
    start=Point(35, 35),
    latest_return=230,
    travel=Travel(rounding="floor"),
    stops=(
        Stop("a", 41, 49, opens=161, last_start=171, min_stay=5, max_stay=15, rate=10),
        Stop("b", 35, 17, closes=60, min_stay=10, max_stay=10, prize=80, mandatory=True),
    ),
)
