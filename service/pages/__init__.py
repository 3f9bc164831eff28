"""The browser's pages. They are static files, which call the HTTP routes that any other program would."""
