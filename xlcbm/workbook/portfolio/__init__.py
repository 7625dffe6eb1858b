"""The portfolio's workbooks: the template that goes in, and the ranking that comes out."""
