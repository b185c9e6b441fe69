"""What a visitor has chosen, and what has been computed from it."""
