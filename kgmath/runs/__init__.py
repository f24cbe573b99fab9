"""Journals and batches: work that survives being stopped."""
