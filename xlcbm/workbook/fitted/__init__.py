"""A calculator that starts from a fit, with sheets for the fit, its data and its plot."""
