"""The daily run of a workspace's funds."""
