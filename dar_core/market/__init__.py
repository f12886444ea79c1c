"""Series of returns, and where they come from: calendars, the samples and Yahoo."""
