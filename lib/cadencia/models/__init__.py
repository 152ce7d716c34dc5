"""One short module per asset: its parameters, its chain and its indices."""
