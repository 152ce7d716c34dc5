"""A log made ready for the advice and for a pilot. Start at `prepared_log`."""
