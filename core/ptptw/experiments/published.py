"""The figures of Gómez Rodríguez and Schmid, "Routing problem with service-time dependent profits"."""

import math
from typing import NamedTuple


class Instance(NamedTuple):
    """A row of tables 5.3 to 5.7: a slice of Solomon's R101, the MIP's result, and the HLNS's over five runs."""

    name: str
    first_customer: int
    optimum: float
    mip_seconds: float
    best: float
    mean: float
    found_after: float

    @property
    def size(self) -> int:
        return int(self.name.partition("-")[0])

    @property
    def customers(self) -> str:
        return f"{self.first_customer}-{self.first_customer + self.size - 1}"


# The paper does not list the customers. Its last four 10-customer rows match only in this order.
INSTANCES = (
    Instance("10-1", 1, 335.5, 0.14, 335.5, 335.5, 0.32),
    Instance("10-2", 11, 226.0, 0.13, 226.0, 226.0, 0.25),
    Instance("10-3", 21, 436.5, 0.33, 436.5, 436.5, 0.13),
    Instance("10-4", 31, 214.0, 0.16, 214.0, 214.0, 0.15),
    Instance("10-5", 41, 297.0, 0.18, 297.0, 297.0, 0.13),
    Instance("10-6", 51, 443.0, 0.17, 443.0, 443.0, 0.15),
    Instance("10-7", 71, 425.5, 0.21, 425.5, 425.5, 0.28),
    Instance("10-8", 81, 327.5, 0.33, 327.5, 327.5, 0.18),
    Instance("10-9", 91, 831.5, 0.24, 831.5, 831.5, 0.17),
    Instance("10-10", 61, 285.0, 0.14, 285.0, 285.0, 0.16),
    Instance("20-1", 1, 357.5, 0.80, 357.5, 357.5, 0.68),
    Instance("20-2", 21, 452.5, 0.86, 452.5, 452.5, 0.50),
    Instance("20-3", 41, 538.5, 0.26, 538.5, 538.5, 0.41),
    Instance("20-4", 61, 534.5, 0.26, 534.5, 534.5, 0.26),
    Instance("20-5", 81, 831.5, 0.49, 831.5, 831.5, 0.29),
    Instance("30-1", 1, 500.0, 1.77, 500.0, 500.0, 1.53),
    Instance("30-2", 31, 575.5, 0.41, 575.5, 575.5, 0.32),
    Instance("30-3", 61, 534.5, 0.95, 534.5, 534.5, 0.35),
    Instance("50-1", 1, 547.5, 8.59, 547.5, 547.5, 4.78),
    Instance("50-2", 51, 955.5, 4.44, 899.5, 899.5, 1.32),
    Instance("100-1", 1, math.nan, math.nan, 899.5, 895.3, 10.09),
)
TABLE_OF_SIZE = {10: "5.3", 20: "5.4", 30: "5.5", 50: "5.6", 100: "5.7"}

# Table 5.2 as printed: by Q and size, the best and the mean objective and the seconds until found.
BY_NEIGHBOURS = {
    5: {
        10: (382.15, 382.15, 0.24),
        20: (542.90, 542.90, 0.59),
        30: (536.67, 536.67, 1.01),
        50: (719.95, 720.00, 3.51),
        100: (894.00, 865.80, 10.51),
    },
    10: {
        10: (831.50, 382.15, 0.19),
        20: (538.50, 542.90, 0.43),
        30: (575.50, 536.67, 0.73),
        50: (723.50, 723.50, 3.05),
        100: (899.50, 895.30, 10.09),
    },
    15: {
        10: (831.50, 382.15, 0.19),
        20: (538.50, 542.90, 0.91),
        30: (575.50, 536.67, 1.66),
        50: (723.50, 723.50, 3.32),
        100: (895.00, 876.00, 10.71),
    },
}
