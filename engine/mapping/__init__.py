"""Messages to the model's terms, and back."""
