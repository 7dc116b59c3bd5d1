"""Rewords the library's advice for the command line, where there are flags in the place of keywords."""

import re

from mpsio._formats.options import OPTIONS

READING_FLAGS = {name: "--" + name.replace("_", "-") for name, option in OPTIONS.items() if option.help}
# The keywords of `read_solution` and of `write` for which `verify` and `convert` have flags of their own.
SOLUTION_FLAGS = {"unknown": "--unknown"}
WRITING_FLAGS = {
    "layout": "--output-layout",
    "rename": "--rename",
    "rounding": "--rounding",
    "format": "--to",
}

# Advice that no flag stands for, and what a user of the command can do instead.
_PHRASES = {
    "read them all with mpsio.read_many": "give the archive to mpsio info, check or convert",
    "use compression='zip'": "end the name in .npz",
    "convert it with to_conic first": "convert it in Python, with to_conic",
    "use to_highs": "solve it from Python, with to_highs",
    "use to_cvxpy": "solve it from Python, with to_cvxpy",
}
_ADVICE = re.compile(
    r"""
    (?<!\w)(?:'[^']*'|"[^"]*")  # a quotation from the file, which stays as it is
    | (?<=\ )(?P<keyword>\w+)=(?:(?P<value>'\w+'|\d+)|True)?(?=[\ ,;]|\.?$)
    | (?:(?<=the\ option\ )|(?<=\bset\ ))(?P<name>\w+)(?=\ does\ not\ |\ to\ )
    | (?P<phrase>PHRASES)
    """.replace("PHRASES", "|".join(map(re.escape, _PHRASES))),
    re.VERBOSE,
)


def in_flags(message: str, is_writing: bool = False) -> str:
    """Turn advice such as ``duplicates='sum'`` into ``--duplicates 'sum'``."""
    flags = WRITING_FLAGS if is_writing else READING_FLAGS | SOLUTION_FLAGS

    def reworded(match: re.Match[str]) -> str:
        if match["phrase"]:
            return _PHRASES[match["phrase"]]
        if (flag := flags.get(match["keyword"] or match["name"])) is None:
            return match[0]
        return f"{flag} {match['value'] or ''}".rstrip()

    return _ADVICE.sub(reworded, message)


def refusal_in_flags(message: str) -> str:
    """Reword a refusal of `checked_options`, which names an option first, and any other before its value."""
    message = message.replace(" or be None", "")
    return re.sub(r"^\w+|\w+(?= \()", lambda name: READING_FLAGS.get(name[0], name[0]), message)
