"""What listens for calls."""
