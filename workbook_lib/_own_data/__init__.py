"""From a reader's own file to a checked table, intervals and a report."""
