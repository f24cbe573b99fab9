"""The planar diagram: its model, text forms and checks."""
