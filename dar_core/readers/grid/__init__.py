"""Turn a file of any format into rows of text, and find the table among them."""
