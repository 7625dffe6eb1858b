"""Model inputs from field data, by maximum likelihood. scipy loads on first use."""
