"""How many cores this process may use."""


def usable_cores() -> int:
    """A cluster's scheduler or a container may allow fewer cores than the machine has."""
    from dask.system import cpu_count  # imported late, because most commands do not need it

    return cpu_count()
