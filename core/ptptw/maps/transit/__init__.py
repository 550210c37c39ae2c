"""Timetables from GTFS feeds: reading them, walking to their stops, and scanning their connections."""
