"""The drawing, the calculation sheet and the components of a specimen, as plain data."""
