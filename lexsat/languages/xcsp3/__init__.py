"""XCSP3 files. An element, attribute or word that is not understood is an error."""
