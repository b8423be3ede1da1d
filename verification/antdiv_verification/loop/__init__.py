"""What users run: the closed loop, and replays, sweeps and tuning on top of it."""
