"""Solve and Validate as use cases, and the machinery that runs them."""
