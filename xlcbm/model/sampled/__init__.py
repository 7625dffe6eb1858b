"""The general route to a table, for whatever quadrature does not reach.

A seeded sample of components gives the age at which each passes each mark (`passages`). All pairs of
marks share that sample, and the race against PM visits, CM visits and sudden failures is integrated (`race`).
"""
