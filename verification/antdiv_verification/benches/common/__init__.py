"""Drivers, monitors and the scoreboard, which all benches share."""
