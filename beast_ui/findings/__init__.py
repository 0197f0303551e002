"""What a visitor keeps: findings, the project file, and their work between reloads."""
