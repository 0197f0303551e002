"""From what the caller passed to checked columns and their ranks."""
