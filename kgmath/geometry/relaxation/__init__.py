"""Open up a tangled embedding by repulsion, with every motion checked."""
