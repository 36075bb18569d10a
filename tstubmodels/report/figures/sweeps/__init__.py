"""Figures of a sweep: lines, maps and distributions."""
