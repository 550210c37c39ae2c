from tests.outings import scenario, trip, troubled  # noqa: F401
