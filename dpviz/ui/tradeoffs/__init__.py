"""The views of the Trade-offs page. Only the one on show computes."""
