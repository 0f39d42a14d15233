"""Permutations of literals, their structure, stabiliser chains and canonical forms."""
