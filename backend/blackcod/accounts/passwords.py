"""Passwords, which are kept only as Argon2id hashes."""

import threading
import unicodedata
from functools import cache

from pwdlib import PasswordHash

from blackcod.errors import refuse

MIN_PASSWORD_LENGTH = 12
MAX_PASSWORD_LENGTH = 256

_hasher = PasswordHash.recommended()
# Each hash takes 64 MB, so a crowd that signs in at once takes turns.
_turns = threading.Semaphore(2)


def hashed(password: str, field: str = "password") -> str:
    """The hash of a new password, which is refused unless its length is within the limits."""
    if len(password) < MIN_PASSWORD_LENGTH:
        raise refuse(f"is too short; use at least {MIN_PASSWORD_LENGTH} characters, such as a few words", field)
    if len(password) > MAX_PASSWORD_LENGTH:
        raise refuse(f"is too long; use at most {MAX_PASSWORD_LENGTH} characters", field)
    with _turns:
        return _hasher.hash(_encoded(password))


def matches(password: str, password_hash: str | None) -> bool:
    """It takes as long without a hash, so that the delay does not tell which names have accounts."""
    with _turns:
        return _hasher.verify(_encoded(password), password_hash or _decoy()) and password_hash is not None


@cache
def _decoy() -> str:
    return _hasher.hash("")


def _encoded(password: str) -> bytes:
    """The same for an accented letter, however a keyboard composes it."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
