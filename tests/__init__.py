"""A package, so that no library's stray `tests` package can take its place."""
