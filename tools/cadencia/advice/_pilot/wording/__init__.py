"""A pilot's plan and result in words. These modules compute no result."""
