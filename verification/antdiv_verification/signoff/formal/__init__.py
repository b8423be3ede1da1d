"""Proofs by induction, with covers. `catalog` lists them and `proof` runs one."""
