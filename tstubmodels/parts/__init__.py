"""Tables of standard parts."""
