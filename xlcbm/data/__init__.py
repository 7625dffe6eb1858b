"""The one reader of users' tables, as people save them.

A file goes through steps, and none reaches back: bytes to a grid (`grid`, `text`, `sheet`, `other_sheets`), the grid
to a table (`headers`, `totals`, `table`), what each column means (`meaning`), and its `values` to records (`lives`,
`work_orders`, `readings`, `components`). Where a step asks a question, `attempts` finds what else is open.
"""
