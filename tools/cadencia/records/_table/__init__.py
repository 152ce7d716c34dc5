"""From a grid of cells to named columns, and then to typed ones."""
