"""Model life tables and logit standards."""
