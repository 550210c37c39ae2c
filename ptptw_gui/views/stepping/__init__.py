"""The views of one iteration of the search."""
