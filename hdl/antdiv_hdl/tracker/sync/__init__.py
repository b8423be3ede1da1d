"""Finds the lines and fields of the video, and follows them."""
