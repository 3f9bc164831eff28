"""The command line, the Python API, table import and reports."""
