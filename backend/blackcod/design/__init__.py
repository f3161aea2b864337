"""Designing a procedure: its settings, tuning one of them, and searching over two."""
