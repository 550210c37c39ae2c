"""The values and plain logic behind the Document. No widgets live here."""
