"""Scenes as files. docs/scene-files.md defines the format."""

from stencillab._scene_file.load import load_scene
from stencillab._scene_file.save import save_scene

__all__ = ["load_scene", "save_scene"]
