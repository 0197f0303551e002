"""Which columns carry an outcome, given the others: an additive model of its ranks."""
