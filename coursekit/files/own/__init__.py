"""Our own formats: TOML, workbooks and folders of CSV files, as people type them."""
