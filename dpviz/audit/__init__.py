"""An exact audit: the privacy that each algorithm really loses on tiny inputs, next to its promise."""
