"""What the text of a cell means: a number, a date, or a word of a header."""
