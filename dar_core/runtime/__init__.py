"""Where work runs and how it is saved: threads, processes, Dask, progress and atomic writes."""
