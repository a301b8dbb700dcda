from floor2door.tables.versions.merge import merge_export


def with_next_orders(before, added):
    return merge_export(before, added).dataset
