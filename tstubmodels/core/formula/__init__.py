"""Formulas as users type them: their syntax, values, dimensions and calculation sheet."""
