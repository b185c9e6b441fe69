"""Pickups and a scenario, joined into an objective and a matroid."""
