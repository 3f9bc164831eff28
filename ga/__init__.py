"""The search: the published genetic algorithm and the default memetic one."""
