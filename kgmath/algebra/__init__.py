"""Exact polynomials, fractions, matrices and expressions."""
