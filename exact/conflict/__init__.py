"""Names a conflict: limits and rules that cannot hold together, and from which none can be left out."""
