"""A fitted model held against the recorded paths that it came from."""
