"""The fleet forecast's workbook."""
