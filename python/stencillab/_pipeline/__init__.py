"""The immutable settings of a draw: stencil, state, blending, colours, textures and light."""
