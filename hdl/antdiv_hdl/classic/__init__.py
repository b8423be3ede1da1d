"""The 1999 video stabilizer, one file to a block."""
