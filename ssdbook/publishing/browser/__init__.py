"""The browser edition, which is JupyterLite with the book's notebooks."""
