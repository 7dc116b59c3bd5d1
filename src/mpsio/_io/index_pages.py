"""HTTP has no folders. A page of links stands for one."""

import errno
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urljoin, urlsplit

MAX_PAGE_SIZE = 64 << 20
# The titles under which the usual servers list a folder, even an empty one.
_INDEX_TITLE = r"(?i)index of|directory listing"


def entries_of(page: bytes, url: str) -> set[tuple[str, bool]]:
    """The names that the page at `url` links to in its own folder, and whether each is a folder.

    Any other page raises `OSError`, so that a login page does not pass for an empty folder.
    """
    if len(page) > MAX_PAGE_SIZE:
        raise OSError(errno.EFBIG, f"the folder's page is longer than {MAX_PAGE_SIZE:,} bytes")
    text, links = page.decode(errors="replace"), _Links()
    links.feed(text)
    folder, entries = urlsplit(url), set()
    for link in links.targets:
        target = urlsplit(urljoin(url, link))
        parent, _, name = unquote(target.path).removesuffix("/").rpartition("/")
        if (
            target.netloc == folder.netloc
            and f"{parent}/" == unquote(folder.path)
            and name not in ("", ".", "..")
        ):
            entries.add((name, target.path.endswith("/")))
    if links.asks_for_password and all(is_folder for _, is_folder in entries):
        raise OSError(errno.EACCES, "the server answered with a login page")
    if not entries and not re.search(_INDEX_TITLE, text):
        raise OSError(
            errno.EIO, "the server answered with a web page that lists no files, such as a login page"
        )
    return entries


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []
        self.asks_for_password = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value for name, value in attrs if tag == "a" and name == "href" and value]
        self.asks_for_password |= tag == "input" and (dict(attrs).get("type") or "").lower() == "password"
