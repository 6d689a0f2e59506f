"""Runs the benchmarks and prints a Markdown table for each. Exits with 1 if a target is missed."""

from __future__ import annotations

import argparse
import importlib
import sys
from pathlib import Path

from harness import Result

HERE = Path(__file__).parent
NAMES = sorted(
    path.stem for path in HERE.glob("*.py") if "\ndef run() ->" in path.read_text(encoding="utf-8")
)


def row(result: Result) -> str:
    bounds = {"at most": result.at_most, "at least": result.at_least}
    target = ", ".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)
    missed = " **missed**" if result.misses_target else ""
    value = f"{result.value:,.0f}" if result.value >= 100 else f"{result.value:.3g}"
    return f"| {result.name} | {value} {result.unit} | {target}{missed} | {result.note} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    chosen = parser.parse_args().names or NAMES
    if unknown := set(chosen) - set(NAMES):
        parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    sys.path.append(str(HERE.parent / "tests"))  # for its way to llvmpipe
    misses = 0
    for name in chosen:
        print(f"\n### {name}\n\n| What | Measured | Target | Note |\n|---|--:|---|---|")
        for result in importlib.import_module(name).run():
            print(row(result), flush=True)
            misses += result.misses_target
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
