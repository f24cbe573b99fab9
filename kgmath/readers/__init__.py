"""Files in: each reader gives a Diagram, a SpatialGraph or a Volume."""
