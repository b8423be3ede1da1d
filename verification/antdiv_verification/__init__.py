"""Benches, proofs, coverage and the closed-loop engine. All internal."""

__all__: list[str] = []
