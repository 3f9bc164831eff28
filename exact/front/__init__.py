"""The check of a whole front: which designs are Pareto optimal, and which are missing."""
