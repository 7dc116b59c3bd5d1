"""URLs as text: recognising, splitting and joining them, and keeping their secrets out of messages."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

StorageOptions: TypeAlias = Mapping[str, Any] | None

# A scheme has two letters or more, so a Windows drive is none. fsspec chains file systems with "::".
_URL_START = r"(?:[A-Za-z]\w+::)*[A-Za-z][\w+.-]+://"
_NEXT_LINK = rf"(?=::{_URL_START}|\Z)"
# A password may hold "/", "?" or "@" unescaped. Digits alone after the colon are a port.
_USER_INFO = r"(?<=://)(?:[^/?@:\[]*:(?!:|\d+[/?])[^@]*@(?:[^/?]*@)?|[^/?]*@)"
_QUERY = rf"(?s)\?.*?{_NEXT_LINK}"
# `pathlib` squeezes the two slashes of a URL into one.
_SQUEEZED_START = r"(?i)(https?|s?ftp|s3|gs|abfs|az):[/\\](?![/\\])"
_HIDDEN = "***"
_MIN_SECRET = 4  # characters; hiding each "1" would make a driver's message unreadable


def is_url(source: object) -> bool:
    """Only a `str` can be a URL: a `Path` always names a local file."""
    return isinstance(source, str) and "://" in source and re.match(_URL_START, source) is not None


def check_storage_options(options: object) -> None:
    if options is not None and not isinstance(options, Mapping):  # the value may be a secret
        raise ValueError(f"storage_options must be a dict or None, not {type(options).__name__}")


def is_http(url: str) -> bool:
    return url.lower().startswith(("http://", "https://"))


def redact(path: str) -> str:
    """A URL as it may be shown or stored: without user, password and query. A local path is unchanged."""
    if not is_url(path):
        squeezed = re.match(_SQUEEZED_START, path)
        return (
            redact(f"{squeezed[1]}://{path[squeezed.end() :]}")
            if squeezed and re.search("[@?]", path)
            else path
        )
    shown = re.sub(_QUERY, "", re.sub(_USER_INFO, f"{_HIDDEN}@", path))
    return shown.partition("#")[0] if is_http(shown) else shown


def split_url(url: str) -> tuple[str, str]:
    """The part that ends with the file's path, and what follows it: a query, or the rest of a chain."""
    start = url.index("://") + len("://")
    end = re.compile(rf"[?#]|{_NEXT_LINK}" if is_http(url) else r"::|\Z").search(url, start)
    assert end is not None
    return url[: end.start()], url[end.start() :]


def join_url(url: str, name: str) -> str:
    """The URL of a file in a folder or an archive. It keeps the query, which may be what grants access."""
    from urllib.parse import quote

    base, rest = split_url(url)
    name = quote(name, safe="/+,=()", errors="surrogateescape") if is_http(url) else name
    return f"{base}{'' if base.endswith('/') else '/'}{name}{rest}"


def plain_name(path: str) -> str:
    """A path that ends in its file's name: a URL loses what follows that, and its escapes."""
    if not is_url(path):
        return path
    return _unescaped(split_url(redact(path))[0], path)


def _unescaped(part: str, url: str) -> str:
    from urllib.parse import unquote  # imported late, as a local read has no use for it

    return unquote(part, errors="surrogateescape") if is_http(url) else part


def parents_of(url: str) -> Iterator[tuple[str, str]]:
    """Each URL that this one lies under, the shortest first, with the path from there."""
    base, rest = split_url(url)
    start = base.index("://") + len("://")
    if is_http(url):  # a host is no file
        start = base.find("/", start) + 1 or len(base)
    for slash in re.compile("(?<!/)/(?=.)").finditer(base, start):
        below = base[slash.end() :]
        yield base[: slash.start()] + rest, _unescaped(below, url)


def without_secrets(message: str, url: str, storage_options: Mapping[str, object] | None) -> str:
    """A driver's message, less whatever it repeats of the URL's secrets and of the options."""
    from urllib.parse import quote, unquote

    message = re.sub(
        rf"{_URL_START}[^\s'\"]+", lambda found: redact(found[0]), message.replace(url, redact(url))
    )
    secrets = set(_strings_in(storage_options))
    for user_info in re.findall(_USER_INFO, url):
        secrets.update(user_info[:-1].split(":", 1))
    for query in re.findall(_QUERY, url):
        secrets.update(field.split("=", 1)[-1] for field in query[1:].split("&"))
    secrets |= {form for secret in secrets for form in (unquote(secret), quote(secret), *secret.split())}
    for secret in sorted(secrets, key=len, reverse=True):
        if len(secret) >= _MIN_SECRET:
            message = message.replace(secret, _HIDDEN)
    return message


def _strings_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _strings_in(item)
