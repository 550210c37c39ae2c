"""Walks through a grid of times: a superset of the routes, over which the best is easy to find."""
