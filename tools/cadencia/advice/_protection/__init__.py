"""How often to test protection, from a worksheet."""
