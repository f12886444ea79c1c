"""The command line. Results go to stdout; progress and notes go to stderr."""
