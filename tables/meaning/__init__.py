"""What columns and cells mean: headers, units, numbers, times and ids."""
