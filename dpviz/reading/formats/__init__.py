"""Each file format as a `Table`. A release uses these, so none may look at a row to open a file."""
