"""The z-transform, its inverse, and difference equations."""
