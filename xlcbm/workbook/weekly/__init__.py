"""What a forecast and a ranking share: they hold their inputs, and Refresh writes their results anew.

Each visible sheet has a hidden twin. An input sheet's twin holds it as Refresh read it, and a result sheet's twin
holds what Refresh found. Formulas compare the two by place, so no cut, sort or typing goes unseen, and show a result
only while the inputs are those that it was found for.
"""
