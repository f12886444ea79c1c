"""What a crisis would cost: today's exposures under past episodes' moves, or under imagined ones."""
