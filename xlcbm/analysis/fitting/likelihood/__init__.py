"""Maxima of likelihoods, and their profile intervals. The likelihood benchmark times the last two against scipy.

- `search`: scipy's searches along one axis, started from a bracket that they can trust.
- `profile`: a scale and a shape, by those searches. It follows the long ridge that few failures give.
- `weibull_profile`: the same intervals with the scale in closed form, for a portfolio that needs a thousand.
- `maximum`: up to five numbers of a random process, by Newton's method, where each value is costly.
"""
