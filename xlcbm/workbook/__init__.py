"""Building, reading and refreshing calculator workbooks. No mathematics lives here."""
