"""A trial of another interval on assets drawn by lot: its plan, and the reading of it.

`plan` ranks the assets by their `past`, draws the `lots`, asks `prospects` whether the pilot will
tell, and adds it all to the register with `plan_file`. `read` takes that back, finds the `period`
that the log covers, and sets the arms side by side with `comparison` and `adherence`. `answers`
puts both into words.
"""
