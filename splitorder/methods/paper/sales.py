from splitorder.methods.draft import Draft


def sales(draft: Draft) -> None:
    """Algorithm 6: fill the DCs in order of falling sales, then copy SKUs at random."""
    draft.place_in_order(draft.ranked(draft.sales), "Place in order of sales")
    draft.fill_at_random()
