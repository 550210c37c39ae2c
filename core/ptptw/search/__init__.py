"""Our large neighbourhood search over orders of stops."""


def warm_up() -> None:
    from ptptw.compiling.warm_up import load_kernels

    load_kernels("paper")
