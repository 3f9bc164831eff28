"""The memetic search's compiled loops."""
