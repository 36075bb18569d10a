"""The finite-element model: its geometry, channels and failure."""
