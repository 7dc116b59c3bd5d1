"""Checks and keeps the lines of VAR and CON, and the weights that their power cones refer to."""

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import decode, quote
from mpsio._base.pasted import describe_pasted
from mpsio._formats.cbf.contents import CONE_NAMES, MAX_SIZE, ConeLines, Contents, WeightSets
from mpsio._formats.cbf.loops import find_weight_counts, parse_cone_names
from mpsio._formats.outlines import Lines
from mpsio._model.conic_cones import CONIC_KINDS, DUAL_EXP, DUAL_POWER, EXP, POWER, QUAD, ROTATED
from mpsio._native.tables import Table

# By kind. A power cone needs as many members as it has weights.
_LEAST_SIZES = np.zeros(len(CONIC_KINDS), np.int32)
_LEAST_SIZES[[QUAD, ROTATED, EXP, DUAL_EXP]] = 1, 2, 3, 3
_MOST_SIZES = np.full(len(CONIC_KINDS), MAX_SIZE, np.int32)
_MOST_SIZES[[EXP, DUAL_EXP]] = 3


def take_weights(contents: Contents, lines: Lines, keyword: str, set_count: int, table: Table) -> None:
    """Each set of POWCONES or POW*CONES is a count, and then that many weights."""
    numbers = table.take_values()[: table.filled]
    places = find_weight_counts(numbers)
    end = int(places[-1])
    if not (is_positive := numbers[:end] > 0).all():
        message = f"a weight in {keyword} must be positive"
        lines.fail_at(Code.NE_CBF_ILLEGAL_NUMBER, message, table.line_of(int(is_positive.argmin())))
    if table.filled < table.count:
        return
    if end < len(numbers):
        message = f"this line of {keyword} must count a cone's weights: at least 1, and no more than are left"
        lines.fail_at(Code.NE_CBF_SYNTAX, message, table.line_of(end))
    if len(places) - 1 != set_count:
        message = f"{keyword} announces {set_count} cones, but its lines make {len(places) - 1}"
        lines.fail_at(Code.NE_CBF_SYNTAX, message, contents.keyword_lines[keyword])
    sets = WeightSets(len(contents.weights) + places[:-1] + 1, np.diff(places) - 1)
    contents.weight_sets[keyword.removesuffix("CONES")] = sets
    contents.weights = np.concatenate((contents.weights, numbers))


def take_cones(contents: Contents, lines: Lines, keyword: str, total: int, table: Table) -> None:
    """What depends only on a cone's name is worked out once for each different word."""
    sizes, words = table.take_indices()[0][: table.filled], table.take_values()[: table.filled]
    text, offsets = table.take_words()
    kinds, numbers = parse_cone_names(text, offsets, CONE_NAMES)
    is_power = kinds >= POWER
    starts, counts = np.zeros((2, len(kinds)), np.int64)
    for kind in (POWER, DUAL_POWER) if is_power.any() else ():
        sets = contents.weight_sets.get(CONIC_KINDS[kind], WeightSets())
        has_set = (kinds == kind) & (numbers >= 0) & (numbers < len(sets.starts))
        starts[has_set], counts[has_set] = sets.starts[numbers[has_set]], sets.counts[numbers[has_set]]
    is_known = (kinds >= 0) & np.where(is_power, counts > 0, numbers < 0)
    least = np.where(is_power, counts, _LEAST_SIZES[kinds])
    most = np.where(is_known, _MOST_SIZES[kinds], -1)

    if (is_faulty := (sizes < least.take(words)) | (sizes > most.take(words))).any():
        first = int(is_faulty.argmax())
        word = words[first]
        name = decode(text[offsets[word] : offsets[word + 1]].tobytes())
        if not is_known[word]:
            lines.fail_at(*_fault_of_name(name, int(kinds[word]), int(numbers[word])), table.line_of(first))
        needed = f"{'' if least[word] == most[word] else 'at least '}{least[word]}"
        message = f"the size of the cone {quote(name)} must be {needed}, not {sizes[first]}"
        lines.fail_at(Code.NE_CBF_SYNTAX, message, table.line_of(first))
    if table.filled == table.count and (found := int(sizes.sum(dtype=np.int64))) != total:
        message = f"{keyword} announces the size {total}, but the sizes of its cones add up to {found}"
        lines.fail_at(Code.NE_CBF_SYNTAX, message, contents.keyword_lines[keyword])
    powers = words[is_power.take(words)] if is_power.any() else words[:0]
    contents.cones[keyword] = ConeLines(
        kinds.view(np.uint8).take(words), sizes, starts[powers], counts[powers], total
    )


def _fault_of_name(name: str, kind: int, number: int) -> tuple[Code, str]:
    if kind >= POWER and number >= 0:
        message = f"the cone {quote(name)} refers to weights that no {CONIC_KINDS[kind]}CONES before it lists"
        return Code.NE_CBF_INDEX, message
    if kind >= 0:
        form = (
            f"@k:{CONIC_KINDS[kind]}, with the number k of its weights"
            if kind >= POWER
            else CONIC_KINDS[kind]
        )
        return Code.NE_CBF_SYNTAX, f"the cone {quote(name)} must be written as {form}"
    if flaw := describe_pasted(name):
        return Code.NE_CBF_SYNTAX, f"{quote(name)} is not a cone: it {flaw}"
    known = ", ".join(CONIC_KINDS[: len(CONE_NAMES)])
    message = f"the cone {quote(name)} is not supported: only those of versions 1 to 3 are, which are {known}"
    return Code.NE_CBF_UNSUPPORTED, message
