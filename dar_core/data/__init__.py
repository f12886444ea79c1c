"""Files, Yahoo and the bundled sample, each read into a `ReturnData`."""
