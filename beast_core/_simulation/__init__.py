"""Generated data, and the power of tests on it."""
