"""`python -m stencillab check`: the stencil mistakes in scene files."""

from __future__ import annotations

import argparse
import dataclasses
import sys

from stencillab._arguments import choice
from stencillab._check import CODES, Finding
from stencillab._cli import BAD_INPUT
from stencillab._cli._output import print_json, print_text
from stencillab._scene_file import load_scene

_FOUND_MISTAKES = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="files that Scene.save wrote")
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="CODE",
        help="leave out findings with this code; repeat it, or separate codes with commas",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.epilog = "Exits with 0 if all is clean, 1 if there are findings, and 2 on bad input."


def run(options: argparse.Namespace) -> int:
    words = ",".join(options.ignore).replace(",", " ").lower().split()
    ignore = [choice("--ignore", word, CODES) for word in words]
    reports = []
    status = 0
    for file in options.files:
        findings: list[Finding] = []
        refusal = None
        try:
            findings = load_scene(file).check(ignore=ignore)
        except (ValueError, OSError, MemoryError) as error:  # the other files are still checked
            refusal = str(error) or f"there is not enough memory to check {file!r}"
            print(f"stencillab check: {refusal}", file=sys.stderr)
        status = max(status, BAD_INPUT if refusal else _FOUND_MISTAKES if findings else 0)
        plain = [dataclasses.asdict(finding) for finding in findings]
        reports.append({"file": file, "error": refusal, "findings": plain})
        if not (options.json or refusal):
            print_text("\n".join(f"{file}: {found}" for found in findings) or f"{file}: clean")
    if options.json:
        print_json(reports)
    return status
