"""The advice on inspections in words. These modules compute no result."""
