"""From a file's bytes to grids of cells: encodings, delimited text, workbooks, XES and the literature's files."""
