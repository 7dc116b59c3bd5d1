"""Sphinx's settings. From the root of the repository: sphinx-build -W -c docs . build/site

The root is the source folder, so the links between the README, docs/ and examples/ work on the site just as
they do in the repository.
"""

import shutil
from pathlib import Path

from sphinx.application import Sphinx

project = "mpsio"
project_copyright = "the mpsio authors"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/*.rst"]
exclude_patterns = [".*", "build"]

myst_heading_anchors = 4
default_role = "literal"  # docstrings put names in single backticks
smartquotes = False  # it would curl the prime in c'x
autodoc_typehints = "none"  # the docstrings give the types
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "mpsio"
html_copy_source = False

# The sidebar. A page of docs/ that is missing here fails the build.
SIDEBAR = {
    "Using mpsio": "guide sources errors batch editing solvers solutions writing cli",
    "Formats": "mps lp qplib sdpa cbf npz nag-imsl",
    "Reference": "api options limits reference",
    "The project": "performance architecture",
}


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """Append the table of contents to the README, which must itself stay plain Markdown."""
    if page == root_doc:
        for caption, names in SIDEBAR.items():
            entries = "".join(f"docs/{name}\n" for name in names.split())
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def copy_front_page(app: Sphinx, error: Exception | None) -> None:
    """A web server looks for index.html."""
    if error is None and app.builder.name == "html":
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def skip_tuple_field(app: Sphinx, kind: str, name: str, member: object, *rest: object) -> bool | None:
    """The docstring of a named tuple describes its fields. Python's own text for each says nothing."""
    return True if (member.__doc__ or "").startswith("Alias for field number") else None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-skip-member", skip_tuple_field)
    app.connect("source-read", add_sidebar)
    app.connect("build-finished", copy_front_page)
