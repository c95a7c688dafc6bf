"""The Laplace transform, its inverse, its limit theorems, and differential equations."""
