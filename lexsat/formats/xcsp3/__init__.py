"""XCSP3 files, through CPMpy's reader."""
