"""Categories: by the kind of product where the name has a known one, and else by the words that names share."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from configurator.tables.suggesting.names import Name, plural

OTHER = "Other"

_SEASONS = dict.fromkeys(
    ("christmas", "xmas", "advent", "santa", "noel", "reindeer", "snowman", "snowmen"), "Christmas"
)
_SEASONS |= {"easter": "Easter", "halloween": "Halloween"}
_MOST_CATEGORIES = 80
_LARGEST_SHARE = 0.3
_FEWEST_PRODUCTS, _ENOUGH_PRODUCTS = 3, 8  # for a category of its own: in a small catalog, and in a large one
_SPLIT_FROM = 30  # products


def suggest_categories(names: Sequence[Name], given: Sequence[str]) -> list[str]:
    categories = _like_those_given(names, given)
    open_ = [at for at, category in enumerate(categories) if not category]
    fewest = min(max(len(names) // 100, _FEWEST_PRODUCTS), _ENOUGH_PRODUCTS)
    found = _by_kind([names[at] for at in open_], fewest, max(_LARGEST_SHARE * len(names), _SPLIT_FROM))
    spellings = {category.casefold(): category for category in given}
    for at, category in zip(open_, found, strict=True):
        categories[at] = spellings.get(category.casefold(), category)
    return categories


def _like_those_given(names: Sequence[Name], given: Sequence[str]) -> list[str]:
    """A product goes where the shop has put most others of its kind."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for name, category in zip(names, given, strict=True):
        for key in _keys(name) if category else ():
            votes[key][category] += 1
    usual = {
        key: best
        for key, count in votes.items()
        if 2 * count[best := max(count, key=count.__getitem__)] > count.total()
    }
    return [
        category or next((usual[key] for key in _keys(name) if key in usual), "")
        for name, category in zip(names, given, strict=True)
    ]


def _keys(name: Name) -> list[str]:
    return [" ".join(name.kind.words), name.kind.category] if name.kind else list(name.words[-1:])


def _by_kind(names: Sequence[Name], fewest: int, most: float) -> list[str]:
    # In another language, the few names that seem to have a kind have it by chance.
    if 3 * sum(bool(name.kind) for name in names) < sum(bool(name.words) for name in names):
        names = [name._replace(kind=None) for name in names]
    categories = [_season(name) or (name.kind.category if name.kind else "") for name in names]
    sizes, heads = Counter(categories), Counter(zip(categories, (name.head for name in names), strict=True))
    for at, (name, category) in enumerate(zip(names, categories, strict=True)):
        if name.kind and sizes[category] < fewest:
            categories[at] = name.kind.department
        elif name.kind and sizes[category] > most and heads[category, name.head] >= fewest:
            categories[at] = plural(name.head).capitalize()
    unknown = [at for at, category in enumerate(categories) if not category]
    for at, word in zip(unknown, _shared_words([names[at] for at in unknown], fewest, most), strict=True):
        categories[at] = word.capitalize()
    largest = Counter(filter(None, categories)).most_common(_MOST_CATEGORIES - 1)
    kept = {category for category, size in largest if size > fewest - _FEWEST_PRODUCTS}
    return [category if category in kept else OTHER for category in categories]


def _season(name: Name) -> str:
    return next((_SEASONS[word] for word in name.spellings if word in _SEASONS), "")


def _shared_words(names: Sequence[Name], fewest: int, most: float) -> list[str]:
    """Each name's noun, if enough others have it. It comes first or last, at the end where names differ less."""
    named = [name.spellings for name in names if name.spellings]
    end = min((-1, 0), key=lambda end: len({words[end] for words in named}))
    counts = Counter(words[end] for words in named)
    nouns = {word for word, count in counts.items() if count >= fewest and (count <= most or len(counts) == 1)}
    ordered = (name.spellings[::-1] if end else name.spellings for name in names)
    return [next((word for word in words if word in nouns), "") for words in ordered]
