"""Numbers, sentences and tables that the page, the workbook and the terminal share."""
