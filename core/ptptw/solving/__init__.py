"""Runs a method within its limits and turns what it finds into audited plans."""
