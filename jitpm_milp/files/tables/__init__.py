"""Tables as people keep them: CSV, TSV, xlsx, xls and ods."""
