"""The vocabulary of inputs, and checked sets of them."""
