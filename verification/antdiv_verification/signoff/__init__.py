"""What a design must pass beside its benches: proofs, coverage, mutation and the plan."""
