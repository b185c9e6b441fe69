"""The Sites and rules page."""
