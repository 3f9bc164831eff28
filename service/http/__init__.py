"""The same services as HTTP and JSON."""
