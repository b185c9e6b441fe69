"""Regions, sites, lattices and distances. Knows no file and no solver."""
