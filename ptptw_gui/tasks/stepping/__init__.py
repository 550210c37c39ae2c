"""Stepping through a finished run, in a window of its own."""
