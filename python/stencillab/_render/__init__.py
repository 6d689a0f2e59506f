"""Framebuffers, scenes and the steps that they run."""
