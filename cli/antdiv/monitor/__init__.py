"""`antdiv monitor`: from a board's serial port to the screen and the log."""
