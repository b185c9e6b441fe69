"""Cells as text, coordinates, shapes and times. Each cell is read alone."""
