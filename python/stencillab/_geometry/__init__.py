"""Meshes, the shapes that make them, and the matrices that place them."""
