"""Families: words and slices -> diagram, embedding and matrices; named knots."""
