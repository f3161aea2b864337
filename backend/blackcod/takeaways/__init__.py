"""What a meeting takes away: the report, the workbook and the series."""
