"""Robust statistics of a column's deviations, which the laws and the noise stage share."""
