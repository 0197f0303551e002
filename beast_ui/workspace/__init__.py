"""All that a visitor has done: where it is held, how it changes, and how it is saved."""
