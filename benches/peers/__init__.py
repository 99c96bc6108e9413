"""Other programs, set up on windheat's problems."""
