import numpy as np

from splitorder.methods.draft import Draft


def categories(draft: Draft) -> None:
    """Algorithm 5: put each category whole in the largest DC that it fits, then copy at random.

    A category that fits in no DC is spread over the DCs with the most room.
    """
    room = draft.room
    for skus in categories_by_size(draft):
        fits = draft.dcs[room[draft.dcs] >= draft.sizes[skus].sum()]
        roomiest = draft.dcs[np.argsort(-room[draft.dcs], kind="stable")]
        for dc in fits[:1] if len(fits) else roomiest:
            part = draft.fitting(skus, room[dc])
            draft.stocked[part, dc] = True
            room[dc] -= draft.sizes[part].sum()
            skus = skus[len(part) :]
    draft.record("Place whole categories")
    draft.fill_at_random()


def categories_by_size(draft: Draft) -> list[np.ndarray]:
    """Each category's SKUs, largest category first. Ties go by the shuffle."""
    catalog = draft.problem.orders.catalog
    if catalog.categories is None:
        draft.notes.append("The SKUs have no categories, so `categories` places them at random.")
    codes = catalog.category_codes()[draft.shuffle]
    positions = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    positions.sort(key=lambda group: (-draft.sizes[draft.shuffle[group]].sum(), group[0]))
    return [draft.shuffle[group] for group in positions]
