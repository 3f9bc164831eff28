"""Proofs and bounds, computed independently of the search."""
