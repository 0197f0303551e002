"""A result to take away: tables, a methods paragraph and the HTML report."""
