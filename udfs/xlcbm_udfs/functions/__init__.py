"""One module for each family of worksheet functions. A module is found by itself.

It has FUNCTIONS, a tuple of `Function`, and POSITION, which orders the examples and the reference.
Excel waits for these imports at its first call, so heavy ones go inside `compute`.
"""
