"""A study folder: check it, and run the steps of its workflow."""
