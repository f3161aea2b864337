"""From raw samples to the inputs of an operating model."""
