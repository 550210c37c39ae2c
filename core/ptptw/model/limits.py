"""What a scenario may hold. Anything larger is refused before any matrix is built."""

MAX_STOPS = 5_000
MAX_PIECES = 1_000
MAX_BREAKS = 100
MAX_SLOTS = 100
MAX_TOURS = 200
MAX_BASES = 2 * MAX_TOURS
MAX_PLACES = MAX_STOPS + 2 + MAX_BASES
MAX_PAUSES = 10
MAX_LIMITS = 50
MAX_SET_ASIDE = 20_000  # as many as a table has rows
MAX_MAGNITUDE = 1e12
MAX_HOURS_LENGTH = 1_000  # characters; OpenStreetMap itself allows 255
MAX_DAYS_WITH_HOURS = 31  # that one tour may last where `hours` are evaluated
MAX_DURATION_COSTS = 20
MAX_BONUSES = 100
MAX_PROFILES = MAX_TOURS
MAX_PROFILE_LEGS = 60_000_000  # in the matrices of all profiles that tours use
MAX_PATTERNS = 1_000  # of one stop
MAX_VISITS = MAX_STOPS  # that a plan could have, if each stop were visited as often as it may
