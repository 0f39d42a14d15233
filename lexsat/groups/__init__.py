"""Permutations of points, their structure, stabiliser chains and canonical forms."""
