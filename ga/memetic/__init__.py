"""The default search: a genetic algorithm whose children are improved by annealing and Pareto local search."""
