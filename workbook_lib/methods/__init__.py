"""The five estimation methods, one file each."""
