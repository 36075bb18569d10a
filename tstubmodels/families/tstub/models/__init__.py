"""One module for each publication. Every `Model` in this folder is found by its name."""
