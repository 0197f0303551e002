"""The Drivers page: which columns carry an outcome, given the others."""
