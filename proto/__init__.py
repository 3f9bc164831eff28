"""The contract as .proto files, whose comments the OpenAPI documents quote."""
