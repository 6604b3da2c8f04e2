"""What a warehouse team gets beside a plan: the promise, waves, replays and the workbook."""
