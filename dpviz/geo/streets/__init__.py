"""Distance along streets. A network is public, and is never cropped by where the pickups are."""
