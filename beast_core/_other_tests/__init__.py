"""Established tests, for comparison on the same rows."""
