"""One job for each task. A job makes the modelling decisions, and returns a result with its summary, its notes and
its open questions as data. Commands, buttons, worksheet functions and Python only parse, call a job, and present.

Workbooks are imported where they are written, so that worksheet functions need only numpy and scipy.
"""
