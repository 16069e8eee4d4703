"""The steps from RTL to layout and power, and readers of their results.

A step's key covers all that its module imports, so this file imports nothing.
"""
