"""What conditioning found, for people: its tables, its warnings and its plots."""
