"""The steps of the Today page."""
