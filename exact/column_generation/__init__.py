"""Column generation: a Lagrangian bound on a weighted sum, and a proof where that bound comes close."""
