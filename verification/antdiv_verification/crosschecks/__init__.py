"""Other people's tools, which our models are held against."""
