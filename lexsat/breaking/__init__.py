"""One file per method, and `choose`, which picks among them."""
