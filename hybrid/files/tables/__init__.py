"""Problems and plans as tables, in a workbook or in CSV files. Each kind has a module of its name, with a `LAYOUT`."""
