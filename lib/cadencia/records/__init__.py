"""A user's file in, one clean table out, or an error that names the row and the remedy."""

__all__: list[str] = []
