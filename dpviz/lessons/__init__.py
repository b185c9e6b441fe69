"""The numbers behind the Learn page, one module for each lesson. All come from the real solver."""
