"""Benches of the blocks that follow the video's timing."""
