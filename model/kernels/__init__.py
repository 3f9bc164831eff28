"""The model's compiled loops. Importing any module here imports Numba."""
