"""The public Python face: `Study`, `release` and their results."""
