"""The Data page, and the visitor's own file."""
