"""Reading and writing: study files, tables and exports."""
