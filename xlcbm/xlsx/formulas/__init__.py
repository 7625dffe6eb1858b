"""Calculating a workbook's formulas with no spreadsheet program.

`operands` finds what a formula refers to, and `parsing` how it is built. `compiling` and `functions` calculate, with
numpy, the part of Excel's language that xlcbm's sheets are written in. `library` hands a user's formula to IronCalc, if
`trust` allows it. `calculation` orders the work, and `dependence` finds which of a user's formulas need it.
"""
