"""What a scenario may hold. Anything larger is refused before any matrix is built."""

MAX_STOPS = 5_000
MAX_PIECES = 1_000
MAX_BREAKS = 100
MAX_MAGNITUDE = 1e12
