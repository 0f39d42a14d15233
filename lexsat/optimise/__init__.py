"""One solution, or the best: descent on an objective, and cores."""
