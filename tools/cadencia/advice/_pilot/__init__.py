"""A pilot: a randomised trial of another interval, on matched pairs of assets.

`plan` takes each asset's `forecast`, does the `randomisation`, computes the `power`, and adds the
result to the register with `plan_file`. `read` finds the `period` that the log covers, makes the
`comparison` of the arms, and checks their `adherence` and `attrition`. Both give `results`, which
`wording` puts into words.
"""
