"""What Excel sees of xlcbm: the worksheet functions, and the VBA and ribbon of the add-in.

`xlcbm_udfs.worksheet` is the module that xlwings calls.
"""
