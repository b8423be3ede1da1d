"""What describes a drive, and the models put together for it."""
