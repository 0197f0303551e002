"""Act, ask or be silent: what a table leaves open, and the questions that settle it."""
