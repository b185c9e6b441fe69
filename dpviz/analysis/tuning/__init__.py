"""Work backwards, from the result that is needed to the settings that give it."""
