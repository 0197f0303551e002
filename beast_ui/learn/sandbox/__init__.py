"""Points that are made by hand, challenges to meet with them, and a game."""
