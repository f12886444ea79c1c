"""Read a sheet of holdings."""
