"""What each `workbook` command does. `cli.py` declares their arguments."""
