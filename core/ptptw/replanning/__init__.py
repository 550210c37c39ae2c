"""Edits that need the solver: orders made by hand, a day under way, and planning again."""
