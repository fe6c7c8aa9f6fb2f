"""A page's MyST, parsed once: its blocks, labels and numbers, and its form as plain Markdown."""
