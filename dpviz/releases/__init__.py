"""Publishing: `plan` checks all that is public, `purchase` reads and pays, and `record` is the result."""
