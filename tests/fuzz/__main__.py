"""Fuzz one reader with atheris. `tests/fuzz/run` first makes a build that reports its native coverage."""

import argparse
import gc
import os
import random
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

import atheris

MAX_INPUT = 1 << 15
MAX_LEAN_INPUT = 1 << 10
# The percentage of changes that libFuzzer makes, which are quicker than those that know the format.
BYTE_MUTATIONS, LEAN_BYTE_MUTATIONS = 30, 60


def load_harnesses(is_lean):
    """Only the compiled code guides a lean harness, because tracing Python would take most of its time."""
    with (
        atheris.instrument_imports(include=["mpsio"], enable_loader_override=False)
        if not is_lean
        else nullcontext()
    ):
        from .harnesses import HARNESSES
        from .lean import LEAN_HARNESSES
    return HARNESSES | LEAN_HARNESSES


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("reader", help="the name of a harness, such as mps or mps-lean")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--corpus", type=Path, help="keeps inputs between runs (default: a new folder)")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run one saved input instead")
    arguments = parser.parse_args()
    os.environ.pop("LD_PRELOAD", None)  # it would break the symbolizer, which is a child process
    is_lean = arguments.reader.endswith("-lean")
    harnesses = load_harnesses(is_lean)
    if (harness := harnesses.get(arguments.reader)) is None:
        parser.error(f"the harnesses are: {', '.join(harnesses)}")
    if arguments.replay:
        harness.run(arguments.replay.read_bytes())
        return

    corpus = arguments.corpus or Path(tempfile.mkdtemp(prefix=f"mpsio-fuzz-{arguments.reader}-"))
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(harness.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    print(f"Inputs, and any that fails, go to {corpus}", file=sys.stderr)

    def mutate(data, max_size, seed):
        if seed % 100 < (LEAN_BYTE_MUTATIONS if is_lean else BYTE_MUTATIONS):
            return atheris.Mutate(data, max_size)
        return harness.mutate(data, random.Random(seed))[:max_size]

    longest = MAX_LEAN_INPUT if is_lean else MAX_INPUT
    flags = [f"-max_total_time={arguments.seconds}", f"-max_len={longest}", "-timeout=20"]
    flags += [f"-artifact_prefix={corpus}/", "-print_final_stats=1", "-print_funcs=0"]
    # An LZMA header may reserve a dictionary of 4 GiB that is never touched. Resident memory keeps its limit.
    flags.append("-malloc_limit_mb=4200")
    if is_lean:
        flags.append("-entropic=0")  # weighing each input by its rare features would take a third of the time
    atheris.Setup([sys.argv[0], *flags, str(corpus)], harness.run, custom_mutator=mutate)
    gc.freeze()  # so that the collector need not visit every module again and again
    atheris.Fuzz()


main()
