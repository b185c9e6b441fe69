"""Each algorithm, with its run and its traits. `table` lists them."""
