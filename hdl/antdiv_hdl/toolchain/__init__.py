"""Running Yosys and other programs on a design, and caching what they make."""
