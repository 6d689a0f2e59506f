"""Sphinx's settings for `./run docs`. The pages are read where they lie in the checkout."""

import logging
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "stencillab"
extensions = ["myst_nb", "site_navigation", "site_links", "site_search"]

root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "notebooks/*.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build", "cpp", "dist", "python", "tests"]  # not even to look through

# Markdown as GitHub reads it.
myst_enable_extensions = ["html_image"]
myst_heading_anchors = 6
smartquotes = False
highlight_language = "none"

nb_execution_mode = "force"
nb_execution_in_temp = True  # some lessons write files
nb_execution_timeout = 600
nb_execution_show_tb = True
nb_merge_streams = True
logging.getLogger("traitlets").setLevel(logging.WARNING)  # or each kernel's start is announced
# A widget needs a kernel, and scripts from the network. Its cell shows its picture instead.
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_ipywidgets_js = {}

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["excerpts.js"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_scaled_image_link = False
