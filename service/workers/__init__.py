"""The worker processes, which do all parsing and computing, and the pools that keep them."""
