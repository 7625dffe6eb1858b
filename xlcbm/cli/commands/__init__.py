"""One module for each command: `register(commands)` adds it, and `POSITION` orders the help.

Every module is imported at start-up, so each imports its heavy parts inside `run`.
"""
