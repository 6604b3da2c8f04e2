"""What a warehouse team gets beside a plan: the saving, the moves and the workbook."""
