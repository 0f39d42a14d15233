"""A model or a formula as a `Problem`: its points, its group, and the proof of declarations."""
