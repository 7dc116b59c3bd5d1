"""A quick pass over each harness, without coverage guidance."""

import random

import pytest

import mpsio

from . import seeds
from .harnesses import HARNESSES
from .lean import LEAN_HARNESSES
from .oracle import attempt

ROUNDS = 300


def test_the_plain_seeds_are_sound_files():
    assert {type(attempt(mpsio.read, seed)) for seed in seeds.plain_mps()} == {mpsio.Model}
    assert {type(attempt(mpsio.read, seed)) for seed in seeds.packed_mps()} == {mpsio.Model}
    assert {type(attempt(mpsio.read, seed)) for seed in seeds.plain_qplib()} == {mpsio.Model}
    assert {type(attempt(mpsio.read_sdpa, seed)) for seed in seeds.plain_sdpa()} == {mpsio.SDPModel}
    for entries in seeds.sdpa_entries()[:-1]:
        assert len(attempt(mpsio.read_sdpa, seeds.SDPA_HEADER + entries).value) > 0


@pytest.mark.parametrize("name", HARNESSES | LEAN_HARNESSES)
def test_mutated_seeds(name):
    harness, rng = (HARNESSES | LEAN_HARNESSES)[name], random.Random(name)
    seeds = harness.seeds()
    for seed in seeds:
        harness.run(seed)
    for _ in range(ROUNDS):
        data = seeds[min(rng.randrange(len(seeds)), rng.randrange(len(seeds)))]  # plain text comes first
        for _ in range(rng.randint(1, 3)):
            data = harness.mutate(data, rng)
        try:
            harness.run(data)
        except Exception as error:
            error.add_note(f"input: {data!r}")
            raise
