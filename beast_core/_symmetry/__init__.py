"""Symmetry statistics: of the data, of their subsamples, and of draws from the null."""
