"""One solution of each orbit: the choice of search, its cubes, checkpoints and evidence."""
