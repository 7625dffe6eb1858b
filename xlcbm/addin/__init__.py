"""The Excel add-in: building and installing it, its buttons, and the live workbook that leans on it."""
