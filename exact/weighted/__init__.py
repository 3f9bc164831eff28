"""The check of weighted sums: one bound and one verdict for each direction."""
