"""The book's data sets, and the comparisons and experiments that its chapters compute."""
