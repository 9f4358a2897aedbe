"""Three shipped plants as an engineer would script them in SciPy and CoolProp, for speed.

They use none of steamcosim. Each `simulate(tolerance)` returns a row for each output time and a
column for each of `OUTPUTS`. What does not bear on those, such as the audits, is left out. All
three use LSODA, which at equal accuracy is faster on them than SciPy's BDF and Radau.
"""
