"""One folder for each family: its `family.py`, and a module for each publication."""
