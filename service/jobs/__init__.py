"""Durable jobs: requests that are kept in a database until they have been answered."""
