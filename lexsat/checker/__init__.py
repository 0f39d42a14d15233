"""The proof of a count from its certificate. It imports nothing of the searches or the kernel."""
