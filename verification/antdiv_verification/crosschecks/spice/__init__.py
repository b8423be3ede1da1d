"""The analog circuits in ngspice, as a check on the Python models and on the wiring."""
