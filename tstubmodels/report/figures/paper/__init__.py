"""What all figures share: sizes, styles, fonts and saving."""
