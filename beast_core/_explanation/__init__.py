"""From an interaction to each row's sign, its regions and a description in words."""
