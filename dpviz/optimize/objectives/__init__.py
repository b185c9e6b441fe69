"""What a set of sites is worth, and the gains that a climb needs."""
