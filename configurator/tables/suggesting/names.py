"""What a product's name says: the kind of thing that it is, and the words that tell it from others of that kind."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

_WORD = re.compile(r"[^\W\d_]+")
_MEASURE = re.compile(r"\d+(?:[.,]\d+)?(?:cm|mm|ml|cl|kg|oz|lb|gb|tb|pcs?|pk|[gxml])\b|['’]s\b|['’]")
# Some are German, French, Spanish, Italian or Dutch.
_COLOURS_AND_SIZES = frozenset(_WORD.findall("""
    black white red blue green yellow pink purple orange brown grey gray ivory cream silver gold beige navy teal
    turquoise mint lilac violet khaki maroon burgundy charcoal coral fuchsia fuschia aqua amber amethyst copper bronze
    tan olive clear dark pale multi multicolour multicolor colour color coloured colored col pastel
    small medium large big mini giant tall xs xl xxl xxxl sm med lrg size set pack pair piece assorted asstd ass new
    design style
    schwarz weiss rot blau grün gelb grau braun klein gross noir noire blanc blanche rouge bleu bleue vert verte jaune
    gris petit grand negro blanco rojo azul verde amarillo nero bianco rosso blu zwart wit rood blauw groen
"""))  # fmt: skip
_PREPOSITIONS = frozenset(("with", "w", "in", "on", "for", "mit", "für", "avec", "pour", "con", "para", "met", "voor"))
_FILLERS = _PREPOSITIONS | set(_WORD.findall("of and the an to by de du des la le les el und et der die das di en"))
_LONGEST_KIND = 3
_MOST_WORDS = 30


class Kind(NamedTuple):
    words: tuple[str, ...]
    category: str
    department: str
    is_weak: bool = False


class Name(NamedTuple):
    words: tuple[str, ...]  # singular, without colours, sizes and fillers
    spellings: tuple[str, ...]  # the same words, as written
    kind: Kind | None

    @property
    def head(self) -> str:
        """The noun that the name is about, as far as that can be told."""
        return self.kind.words[-1] if self.kind else "".join(self.words[-1:])


def parse_name(name: str) -> Name:
    written = _WORD.findall(_MEASURE.sub("", name.casefold()))[:_MOST_WORDS]
    words = list(map(singular, written))
    kind = _kind_of(words)
    own = kind.words if kind else ()
    kept = [at for at, word in enumerate(words) if word in own or _is_telling(word, written[at])]
    return Name(tuple(words[at] for at in kept), tuple(written[at] for at in kept), kind)


@lru_cache(maxsize=100_000)
def singular(word: str) -> str:
    if word in ("shorts", "tights"):
        return word
    if word.endswith(("sses", "xes", "ches", "shes", "atoes", "inoes")):
        return word[:-2]
    if word.endswith("ies") and word[:-1] not in ("cookie", "hoodie", "beanie", "tie", "pie", "smoothie", "onesie"):
        return f"{word[:-3]}y"
    if word in ("scarves", "shelves", "knives"):
        return "knife" if word == "knives" else f"{word[:-3]}f"
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith(("ss", "us", "is")) else word


def plural(word: str) -> str:
    if word in ("shorts", "tights"):
        return word
    if word.endswith(("s", "x", "ch", "sh")):
        return f"{word}es"
    return re.sub(r"(?<=[^aeiou])y$", "ie", word) + "s"


def _is_telling(word: str, written: str) -> bool:
    return (len(word) > 1 or not word.isascii()) and word not in _COLOURS_AND_SIZES and written not in _FILLERS


def _kind_of(words: list[str]) -> Kind | None:
    """An English name ends with its noun, unless a preposition follows: a "mug in a gift box" is a mug."""
    end = next((at for at, word in enumerate(words) if at and word in _PREPOSITIONS), len(words))
    found = [(not kind.is_weak, at < end, len(kind.words), at, kind) for at, kind in _kinds_in(words)]
    return max(found)[-1] if found else None


def _kinds_in(words: list[str]) -> Iterator[tuple[int, Kind]]:
    kinds = _kinds()
    for start in range(len(words)):
        for end in range(start + 1, min(start + _LONGEST_KIND, len(words)) + 1):
            if kind := kinds.get(tuple(words[start:end])):
                yield end - 1, kind


@cache
def _kinds() -> dict[tuple[str, ...], Kind]:
    departments = tomllib.loads(Path(__file__).with_name("departments.toml").read_text(encoding="utf-8"))
    kinds = (
        Kind(tuple(map(singular, entry.rstrip("?").split("-"))), category, department, entry.endswith("?"))
        for department, categories in departments.items()
        for category, entries in categories.items()
        for entry in entries.split()
    )
    return {kind.words: kind for kind in kinds}
