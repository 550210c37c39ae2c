"""Bounds, proofs and the mixed-integer model."""
