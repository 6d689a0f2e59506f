"""Figures for print. Each is laid out once as a `Drawing`, which is written as SVG or as PDF."""
