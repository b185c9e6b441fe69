"""One module for each lesson of the Learn page, listed in `course`. All numbers come from the real solver."""
