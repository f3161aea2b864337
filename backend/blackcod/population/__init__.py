"""The operating model: life history, fishing, recruitment and reference points."""
