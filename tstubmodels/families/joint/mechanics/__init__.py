"""What the models of this family share."""
