"""Made-up files of a small shop, and a short way to import them."""

import numpy as np

from configurator.services import imports

PRODUCTS = "sku,name,category,price,cost,stock\nJUG,Jug,Kitchen,7,3,10\nMUG,Mug,Kitchen,4,1,\nRUG,Rug,Floor,30,12,2\n"
ORDERS = "order,customer,sku,quantity,date\n1,ann,JUG,2,2024-03-01\n1,ann,MUG,1,2024-03-01\n2,bob,RUG,1,2024-03-02\n"


def preview(store, text, filename="file.csv", **choices):
    data = text if isinstance(text, bytes) else text.encode()
    return imports.start(store, None, [data], filename, imports.Choices(**choices))


def imported(store, text, filename="file.csv", **choices):
    """Previews and confirms a small file, and checks that the preview told the truth."""
    job = preview(store, text, filename, **choices)
    assert job.state == "previewed", (job.message, job.details and job.details["errors"])
    promised = job.summary
    imports.confirm(job, None)
    assert (job.state, job.summary) == ("imported", promised)
    return job


def counts(job):
    return tuple(job.summary[name] for name in ("added", "changed", "unchanged", "skipped"))


def two_tribes(shoppers=60, products=40, purchases=8):
    """(shopper, product) numbers: even shoppers buy only even products, and odd ones only odd."""
    random = np.random.default_rng(0)
    return [
        (shopper, int(2 * product + shopper % 2))
        for shopper in range(shoppers)
        for product in random.choice(products // 2, purchases, replace=False)
    ]


def tribal_orders(**sizes):
    return "customer,sku\n" + "".join(f"s{shopper},p{product}\n" for shopper, product in two_tribes(**sizes))
