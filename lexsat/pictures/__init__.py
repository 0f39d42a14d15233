"""Solutions and comparisons as text and as images."""
