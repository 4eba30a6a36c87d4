"""What is stored. Everything belongs to a store, and each model's `STORE_PATH` says how."""

from configurator.models import api, imports, lookups, measuring  # noqa: F401
from configurator.models.access import Activity, Attempt, Token
from configurator.models.catalog import Catalog, Product, ProductPicture
from configurator.models.groups import GroupMember, Rule, ShoppingGroup
from configurator.models.jobs import Job, Night, Status, WorkerHeartbeat
from configurator.models.layouts import Layout, Slot
from configurator.models.runs import Batch, CatalogSnapshot, Publication, Run, RunInputs, RunPlan
from configurator.models.shoppers import Friendship, GroupSocialUtility, Shopper, ShopperPreferences, SocialUtility
from configurator.models.stores import Membership, Role, Store
from configurator.models.visits import Invite, Visit, VisitEvent, VisitInputs, VisitMention

__all__ = [
    "Activity", "Attempt", "Batch", "Catalog", "CatalogSnapshot", "Friendship", "GroupMember", "GroupSocialUtility",
    "Invite", "Job", "Layout", "Membership", "Night", "Product", "ProductPicture", "Publication", "Role", "Rule", "Run",
    "RunInputs", "RunPlan", "Shopper", "ShopperPreferences", "ShoppingGroup", "Slot", "SocialUtility", "Status",
    "Store", "Token", "Visit", "VisitEvent", "VisitInputs", "VisitMention", "WorkerHeartbeat",
]  # fmt: skip
