"""The Learn page: a module per lesson, and the frame round them."""
