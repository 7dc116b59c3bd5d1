"""The characters that a word processor, a PDF or a web page puts in place of ASCII ones.

They look like signs, digits or blanks, but every solver takes them for letters.
"""

import unicodedata

_ADVICE = {
    "dash": "a typographic dash, which is not a minus sign: write - in its place",
    "sign": "a sign outside ASCII, which is not an operator",
    "digit": "a digit outside ASCII, which is not part of a number",
    "space": "a space outside ASCII, which is not a blank",
}
_FIRST_PUNCTUATION = "\u2000"  # the dashes before this belong to alphabets, such as Armenian and Hebrew
_OTHER_DASHES = "\N{MINUS SIGN}\N{SOFT HYPHEN}\N{HYPHEN BULLET}\N{HEAVY MINUS SIGN}\u02d7\u207b\u208b"
_OTHER_SIGNS = "\N{MIDDLE DOT}\N{BULLET}\N{LOW ASTERISK}\N{HEAVY PLUS SIGN}\N{HEAVY MULTIPLICATION X}\u02c6"
_OTHER_SPACES = "\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{ZERO WIDTH NO-BREAK SPACE}\u2061\u2062\u2063\u2064\x85"
_ASCII_SIGNS = frozenset("+*^/<>=:.[]")


def pasted_kind(character: str) -> str | None:
    """A key of _ADVICE, or None for a character that is at home in a name, as a letter or a subscript is."""
    if character.isascii():
        return None
    category = unicodedata.category(character)
    if character in _OTHER_DASHES or (category == "Pd" and character >= _FIRST_PUNCTUATION):
        return "dash"
    if (
        category == "Sm"
        or character in _OTHER_SIGNS
        or unicodedata.normalize("NFKC", character) in _ASCII_SIGNS
    ):
        return "sign"
    if category in ("Nd", "No") and not unicodedata.decomposition(character).startswith("<sub>"):
        return "digit"
    return "space" if category.startswith("Z") or character in _OTHER_SPACES else None


def first_pasted(word: str) -> str | None:
    """The first such character of a word. A plain digit after a letter of another alphabet is not one."""
    follows_other_letter = False
    for character in "" if word.isascii() else word:
        if pasted_kind(character) and not (follows_other_letter and character.isdecimal()):
            return character
        follows_other_letter |= character.isalpha() and not character.isascii()
    return None


def describe_pasted(word: str) -> str:
    """What is wrong with a word, as the end of a sentence whose subject is that word. Empty if nothing is."""
    if (character := first_pasted(word)) is None:
        return ""
    return f"holds U+{ord(character):04X}, {_ADVICE[str(pasted_kind(character))]}"
