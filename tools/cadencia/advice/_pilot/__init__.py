"""A trial of another interval on assets drawn by lot: its plan, and the reading of it.

`plan` pairs the assets by their `past`, asks `prospects` whether the pilot will tell, and adds
the lots to the register with `plan_file`. `read` takes them back, finds the `period` that the log
covers, and sets the arms side by side with `comparison` and `adherence`.
"""
