"""The advice on protection in words. These modules compute no result."""
