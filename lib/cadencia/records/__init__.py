"""A user's file in, one clean table out, or an error that names the row and the remedy."""

from cadencia.records._log import Log, read_log

__all__ = ["Log", "read_log"]
