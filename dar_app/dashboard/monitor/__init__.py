"""The Monitor page, and saving a portfolio as a fund."""
