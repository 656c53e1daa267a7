"""The forward model: from known fertility and mortality to what a census would record.

It shares the model life tables with the estimators, and none of their arithmetic.
"""
