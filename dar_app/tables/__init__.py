"""Tables: pure functions from a result to HTML."""
