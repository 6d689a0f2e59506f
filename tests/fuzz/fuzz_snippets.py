"""Feeds `parse_all` mutated source code for every API.

    PYTHONPATH=tests python tests/fuzz/fuzz_snippets.py [SECONDS [FIRST_SEED]]

Each case depends on its seed alone. A fault is any outcome but a list of States or a ValueError of
the parser's own, or a case that takes over two seconds of CPU. The process runs under a 2 GB cap,
and a case that hangs ends it with a traceback.
"""

import ast
import collections
import faulthandler
import random
import re
import resource
import sys
import time
import traceback
import warnings
from pathlib import Path

import stencillab as sl
from stencillab._translate import APIS
from support.translatable import SIDE, random_state

SIGNS = "/* */ // ... .. ** :: -> => ++ += << ''' {} 1e999 0x 1/0 1<<99 -1 0.5 08 1e-400 ² ٣ é"
WORDS = "if else for while switch case match return break def fn class enum let const this null"
ODDITIES = [
    *"()[]{}<>,;:.=&*|!?~-+#@'\"`\\/\n\t",
    *SIGNS.split(),
    *WORDS.split(),
    *("\n#if A\n", "\n#else\n", "\n#endif\n", "\n#define A ", "9" * 5000, "\ud800"),
]
OWN_MESSAGE = re.compile(r"line [1-9]\d*: |found no |the text ")


def samples():
    """Exported states, and the snippets that the tests read."""
    rng = random.Random(0)
    found = [sl.export(random_state(rng, api), api, height=SIDE) for api in APIS for _ in range(3)]
    for path in sorted((Path(__file__).parents[1] / "translate").glob("test_read_*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                found += [node.value] * (len(node.value) > 40)
    return [re.findall(r"\w+|\s+|.", text) for text in found]


def mutated(rng, corpus):
    pieces = list(rng.choice(corpus))
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at, size = rng.randrange(len(pieces) + 1), rng.choice([1, 1, 1, 3, 10, 40])
        donor = rng.choice([pieces or [""], rng.choice(corpus)])
        start = rng.randrange(len(donor))
        borrowed = donor[start : start + size]
        repeated = borrowed[:6] * rng.choice([2, 2, 30, 400])
        new = rng.choice(
            [[], [rng.choice(ODDITIES)], [f" {rng.choice(ODDITIES)} "], borrowed, repeated]
        )
        pieces[at : at + rng.choice([0, size, size, 1, len(pieces)])] = new
    return "".join(pieces)


def outcome(text, api):
    start = time.process_time()
    try:
        states = sl.parse_all(text, api, height=SIDE)
        result = (
            "read" if states and all(isinstance(s, sl.State) for s in states) else "FAULT: empty"
        )
    except Exception as error:
        where = traceback.extract_tb(error.__traceback__)[-1]
        is_own = type(error) is ValueError and OWN_MESSAGE.match(str(error))
        fault = f"FAULT: {type(error).__name__} at {Path(where.filename).name}:{where.lineno}"
        result = "refused" if is_own else fault
    return "FAULT: slow" if time.process_time() - start > 2 else result


def main(seconds=600, first_seed=0):
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    warnings.simplefilter("ignore")
    corpus, counts = samples(), collections.Counter()
    seed, end = first_seed, time.monotonic() + seconds
    while time.monotonic() < end:
        faulthandler.dump_traceback_later(300, exit=True)
        rng = random.Random(seed)
        text, api = mutated(rng, corpus), rng.choice([None, None, None, rng.choice(APIS)])
        result = outcome(text, api)
        if result.startswith("FAULT") and not counts[result]:
            print(f"seed {seed}, api {api}: {result}\n{text[:600]!a}\n", flush=True)
        counts[result] += 1
        seed += 1
    print(dict(counts), f"in {time.process_time():.0f} s of CPU")
    return any(result.startswith("FAULT") for result in counts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
