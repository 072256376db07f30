"""MiFID II identifiers: LEIs, short codes, and the CONCAT code of RTS 22, Article 6."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from datetime import date
from functools import lru_cache

from stdnum import lei
from stdnum.iso7064 import mod_97_10

# Shorter than an LEI by a margin, so that a mistyped LEI does not pass as a short code.
SHORT_CODE_LENGTH = 16

_SHORT_CODE = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_-]{{0,{SHORT_CODE_LENGTH - 1}}}")
_CONCAT = re.compile(r"[A-Z]{2}[0-9]{8}[A-Z][A-Z#]{4}[A-Z][A-Z#]{4}")
_TITLES = (
    "atty|coach|dame|dr|fr|gov|honorable|madam|madame|maid|master|miss|monsieur|mr|mrs|ms|mx|ofc"
    "|ph\\.?d|pres|prof|rev|sir"
)
# Longer prefixes come first, so that "van der" wins over "van".
_SURNAME_PREFIXES = (
    "mhic giolla|van de[nr]?|von de[mnr]|auf dem|aus der|de la|de le|am|auf|d|da|de|del|di|do|dos"
    "|du|im|la|le|mac|mc|mhac|mhic|mic|ni|nic|o|ua|ui|van|vom|von"
)
# Letters that Unicode does not split into a base letter and an accent.
_OWN_LETTERS = str.maketrans("æœøßþðđłħı", "aoostddlhi")


def is_short_code(text: str) -> bool:
    return bool(_SHORT_CODE.fullmatch(text)) or is_concat(text)


def is_concat(text: str) -> bool:
    return bool(_CONCAT.fullmatch(text))


def is_client_id(text: str) -> bool:
    return is_short_code(text) or is_lei(text)


def is_lei(text: str) -> bool:
    return bool(re.fullmatch("[A-Z0-9]{20}", text)) and lei.is_valid(text)


@lru_cache(maxsize=1024)
def made_up_lei(name: str) -> str:
    """Its check digits are valid. Reports store it, so a name must always give the same one."""
    letters = re.sub("[^A-Z0-9]", "", _plain(name).upper())[:6].ljust(6, "0")
    stem = f"TEST00{letters}{hashlib.sha256(name.encode()).hexdigest()[:6].upper()}"
    return stem + mod_97_10.calc_check_digits(stem)


def concat_code(nationality: str, born: date, first_names: str, surname: str) -> str:
    first_name = re.split("[ ,]", _plain(first_names))[0]
    surname = re.sub(rf"^(de l['’]|({_SURNAME_PREFIXES}) )", "", _plain(surname))
    return f"{nationality.upper()}{born:%Y%m%d}{_five_letters(first_name)}{_five_letters(surname)}"


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.lower().translate(_OWN_LETTERS))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(rf"^(({_TITLES})\.? )+", "", " ".join(unaccented.split()))


def _five_letters(name: str) -> str:
    return re.sub("[^a-z]", "", name).upper()[:5].ljust(5, "#")
