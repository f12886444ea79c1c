"""Read the files that analysts have: bytes, then a grid of text, a table, and what it holds."""
