"""Figures of curves: tests, coupons and simulations."""
