"""A shop as numbers and arrays, for the models and searches."""
