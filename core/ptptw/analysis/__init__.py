"""Checks and explanations of a finished plan."""
