"""The demo store's made-up products."""

from datetime import date, timedelta

from numpy.random import Generator

from configurator.tables.rows import ProductRow

# For each category: its product lines, each with a price level, and its articles, each with a typical price.
RANGES: dict[str, tuple[dict[str, float], dict[str, int]]] = {
    "Hiking": (
        {"Meadow": 0.7, "Ridge": 1.0, "Fjord": 1.2, "Summit": 1.5},
        {"daypack": 55, "rain shell": 90, "trekking poles": 48, "wool socks": 16, "head torch": 28, "trail boots": 105,
         "water filter": 36, "fleece": 52},
    ),
    "Camping": (
        {"Glade": 0.7, "Ember": 1.0, "Tundra": 1.2, "Aurora": 1.5},
        {"two-person tent": 130, "sleeping bag": 85, "camp stove": 46, "lantern": 27, "hammock": 42, "cool box": 58,
         "folding chair": 34, "enamel mug": 11},
    ),
    "Cycling": (
        {"Commuter": 0.7, "Gravel": 1.0, "Tourer": 1.2, "Peloton": 1.5},
        {"helmet": 58, "light set": 32, "pannier": 62, "floor pump": 35, "gloves": 24, "bike lock": 40,
         "multi-tool": 19, "jersey": 54},
    ),
    "Cookware": (
        {"Everyday": 0.7, "Bistro": 1.0, "Hearth": 1.2, "Copperline": 1.5},
        {"skillet": 42, "casserole dish": 88, "chef's knife": 64, "wok": 38, "chopping board": 26, "pasta maker": 56,
         "spice grinder": 21, "stockpot": 52},
    ),
    "Baking": (
        {"Crumb": 0.7, "Orchard": 1.0, "Millstone": 1.2, "Patisserie": 1.5},
        {"loaf tin": 15, "hand mixer": 48, "proving basket": 19, "kitchen scales": 27, "rolling pin": 17,
         "cake stand": 32, "pizza stone": 39, "mixing bowls": 29},
    ),
    "Coffee and tea": (
        {"Daybreak": 0.7, "Harbour": 1.0, "Highland": 1.2, "Roastery": 1.5},
        {"burr grinder": 72, "pour-over set": 34, "gooseneck kettle": 61, "teapot": 31, "travel cup": 19,
         "milk frother": 37, "moka pot": 29, "espresso cups": 24},
    ),
    "Audio": (
        {"Pocket": 0.7, "Tempo": 1.0, "Studio": 1.2, "Concert": 1.5},
        {"earbuds": 62, "headphones": 98, "travel speaker": 49, "turntable": 135, "microphone": 68, "radio": 44,
         "soundbar": 118, "record crate": 26},
    ),
    "Games": (
        {"Comet": 0.7, "Labyrinth": 1.0, "Citadel": 1.2, "Odyssey": 1.5},
        {"board game": 41, "card game": 17, "jigsaw": 19, "controller": 55, "chess set": 46, "dice set": 13,
         "party game": 25, "arcade stick": 78},
    ),
    "Garden": (
        {"Balcony": 0.7, "Cottage": 1.0, "Allotment": 1.2, "Glasshouse": 1.5},
        {"planter": 28, "secateurs": 26, "herb kit": 18, "watering can": 24, "bird feeder": 22, "cold frame": 84,
         "solar lights": 33, "compost bin": 57},
    ),
    "Living room": (
        {"Pebble": 0.7, "Linen": 1.0, "Walnut": 1.2, "Atelier": 1.5},
        {"throw": 47, "table lamp": 59, "cushion": 25, "candle": 16, "vase": 29, "wall clock": 38, "side table": 92,
         "rug": 115},
    ),
}  # fmt: skip
_DEPARTMENTS = {
    **dict.fromkeys(("Hiking", "Camping", "Cycling", "Garden"), "Outdoors"),
    **dict.fromkeys(("Cookware", "Baking", "Coffee and tea"), "Kitchen"),
    **dict.fromkeys(("Audio", "Games", "Living room"), "Home"),
}


def products(random: Generator) -> list[ProductRow]:
    rows: list[ProductRow] = []
    for category, (lines, articles) in RANGES.items():
        for article, typical_price in articles.items():
            for line, price_level in lines.items():
                price = round(typical_price * price_level * random.uniform(0.9, 1.1)) - 0.01
                rows.append(
                    ProductRow(
                        product=f"DEMO-{len(rows) + 1:03}",
                        name=f"{line} {article}",
                        category=f"{_DEPARTMENTS[category]} > {category}",
                        price=round(price, 2),
                        # Dear articles carry thinner margins, as they do in most shops.
                        cost=round(price * (random.uniform(0.35, 0.5) + min(price / 450, 0.35)), 2),
                        family=article.capitalize(),
                        brand=line,
                        stock=0 if random.random() < 0.03 else int(random.integers(8, 200)),
                    )
                )
    return rows


def with_a_sale(rows: list[ProductRow], today: date) -> list[ProductRow]:
    """A tenth off the dearest outdoor lines, for a fortnight."""
    return [
        row._replace(sale_price=round(row.price * 0.9) - 0.01, sale_from=today, sale_to=today + timedelta(days=13))
        if row.price and row.brand in ("Summit", "Aurora", "Peloton")
        else row
        for row in rows
    ]
