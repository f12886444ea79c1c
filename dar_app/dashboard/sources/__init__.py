"""Each choice of data in the sidebar, and the uploads that it takes."""
