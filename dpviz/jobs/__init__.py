"""Work in the background or on a cluster, and the caches. Knows nothing of what the work is."""
