"""The record of public choices: its file, settings, links and wording, and all that follows from it alone."""
