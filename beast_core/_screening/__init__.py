"""Every pair of a wide table: from ranked columns, by blocks of matrix products, to q-values."""
