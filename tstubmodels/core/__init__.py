"""Fields, models and families, and the one path from arrays to a prediction. No family is named here."""
