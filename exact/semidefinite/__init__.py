"""A semidefinite bound on a weighted sum, for plants with too many possible cells to search."""
