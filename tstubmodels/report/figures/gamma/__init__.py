"""Figures of γ = test / predicted."""
