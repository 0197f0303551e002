"""What the data show about the design: before the test, and in notes beside it."""
