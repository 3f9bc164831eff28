"""Solve and Validate as use cases, and what runs them."""
