"""What the steps from RTL to layout and power run.

A step's key covers all that its module imports, so this file imports nothing.
"""
