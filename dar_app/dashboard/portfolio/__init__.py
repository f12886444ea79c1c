"""The Portfolio and Stress pages, and the positions that a visitor types or uploads."""
