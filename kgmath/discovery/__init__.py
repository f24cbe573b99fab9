"""Studies, splits, laws, proposers and proofs."""
