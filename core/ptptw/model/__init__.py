"""Frozen, validated values: what is asked and what is answered."""
