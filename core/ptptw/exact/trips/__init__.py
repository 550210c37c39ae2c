"""Bounds for several tours: with prices on what they share, each kind of tour is searched by itself."""
