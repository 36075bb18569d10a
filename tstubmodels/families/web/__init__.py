"""Bolted beam webs in shear: one module per publication."""
