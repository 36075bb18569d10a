"""What the finite-element models of all families share. Nothing here depends on a solver."""
