"""The formulas of the calculation sheets."""
