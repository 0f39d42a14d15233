"""A search for automorphisms that keeps to a budget, where bliss cannot be stopped."""
