"""Risk factors: what each one is, the series that is found for it, and how it has moved."""
