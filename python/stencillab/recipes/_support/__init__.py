"""What the recipes need besides the stencil buffer: arguments, cameras, geometry and scenery."""
