"""The Learn page, which can show any lesson of `dpviz.lessons`."""
