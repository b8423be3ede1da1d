"""The closed loop at video rate: compiled gateware against the analog models."""
