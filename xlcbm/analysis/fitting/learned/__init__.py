"""Wear of any shape, learned from units that ran to failure: level = curve(age / life) + scatter about the curve."""
