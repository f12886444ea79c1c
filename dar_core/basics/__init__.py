"""What every other package builds on: errors, notes, levels, days and units."""
