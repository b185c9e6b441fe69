"""A survey: noisy counts of people in cells of a canvas, and the crowd that those counts suggest."""
