"""What every page shares: its frame, the link, the controls, and waiting for a result."""
