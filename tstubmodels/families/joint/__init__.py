"""Bolted end-plate joints under a moment."""
