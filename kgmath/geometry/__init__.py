"""Graphs in space: checked moves, closures, and projection to a diagram."""
