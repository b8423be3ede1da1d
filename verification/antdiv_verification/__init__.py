"""Benches, proofs, coverage and the closed-loop engine."""

__all__: list[str] = []
