"""A chapter's tables as text, CSV, HTML and LaTeX."""
