"""Edits as functions from a scenario to the next. A wrong value raises InputError."""
