"""The tools that write the manual's generated pages and pictures. Run each with python -m tools.NAME."""
