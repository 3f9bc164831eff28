"""The problem, its checks, the one evaluator and front arithmetic."""
