"""The tools of the Adjust page."""
