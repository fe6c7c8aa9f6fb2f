"""What surrounds the pages on the site: search, progress, previews and the reference."""
