"""The pages that scripts/book.py writes for the book, and its changes to the notebooks' copies."""
