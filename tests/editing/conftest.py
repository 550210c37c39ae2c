from tests.outings import scenario, team, trip, troubled  # noqa: F401
