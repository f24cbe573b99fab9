"""Voxels and fields, and the spatial graphs that they reduce to."""
