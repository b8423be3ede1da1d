"""From the switch's output to composite video."""
