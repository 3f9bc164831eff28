"""Messages and stubs generated from proto/cellwright/v1."""
