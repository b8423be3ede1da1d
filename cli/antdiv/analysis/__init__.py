"""What a command works out from its input, for its summary and its report."""
