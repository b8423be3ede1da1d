"""One module to a command. Each imports its heavy libraries late, to keep --help quick."""
