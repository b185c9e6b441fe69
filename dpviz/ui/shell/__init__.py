"""What surrounds every page, and how charts, widgets and background work appear on it."""
