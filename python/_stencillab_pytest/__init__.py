"""The pytest plugin. It lies outside the package so that loading it imports no NumPy."""
