"""What a procedure does: observe, assess, apply the control rule and limit the TAC."""
