"""The exercise that ends each lesson, and the page that a student hands in."""
