"""The controller that reads the video itself, one file to a block."""
