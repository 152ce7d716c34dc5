"""From a log's columns to its outages."""
