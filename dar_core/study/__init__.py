"""Innovation laws, simulated paths, and the paper's experiments."""
