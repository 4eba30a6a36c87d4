"""The kinds of move. Each starts with one shopper's trade, and may spread along friendships."""

import numpy as np

# How a move starts, at one of a shopper's places.
JOIN = 0  # take what a friend sees at this slot
TAKE = 1  # take one of the shopper's candidates
SWAP = 2  # swap with another slot
MEET = 3  # swap with the slot at which a friend sees this product
CLEAR = 4  # give up a group view
RESTORE = 5  # take back what the earlier plan had here
# Or at the section of that place, which gets another category.
NEW_CATEGORY = 6  # that of one of the shopper's candidates
FRIENDS_CATEGORY = 7  # the one that a friend has there
SWAP_SECTIONS = 8  # the one that the shopper has in another section

# Which friends of a shopper who traded must do likewise.
COMPANY = 1  # those who shared the product that left
VIEWERS = 2  # those who shared the product that arrived, at its old slot
FANS = 4  # those whom the relaxation gives the product that arrived
ELSEWHERE = 8  # those who see the product that left at any slot; they trade there

MOVE_TYPE = np.dtype(
    [
        ("share", "f8"),  # of the work
        ("start", "i4"),
        ("pulls", "i4"),
        ("invites", "?"),  # other friends do likewise if they gain by it
        ("most", "i4"),  # shoppers who trade
        ("backs_out", "?"),  # when all have traded, those who lose by it go back
        ("ejects", "?"),  # a full subgroup takes newcomers, and others leave it
        ("rejoins", "?"),  # at a slot that a product was moved from, each looks for something better
    ]
)
