"""One reader for each mesh format: `read(data, folder) -> Mesh`."""
