"""Studies made from the output of stock assessments."""
