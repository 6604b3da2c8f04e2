"""The six algorithms of Catalán and Fisher (2012), a file each. Their steps are in `Draft`."""
