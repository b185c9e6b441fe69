"""The Learn page: each lesson's words and controls. `course` lists them, and `figures` draws them."""
