"""Runs the command line as `python -m cellwright`."""

from cellwright.client.cli import main

main()
