"""The shop rules in a planner's words: from flags, set-up tables and the sheets of a workbook."""
