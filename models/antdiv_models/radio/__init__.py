"""From the transmitter, through the antennas, to the switch's output."""
