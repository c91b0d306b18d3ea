"""A counter that threads can share."""

import threading
from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numba.extending import intrinsic

_counting = threading.Lock()


@intrinsic
def _in_one_instruction(_typing: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", data, context.get_constant(numba.int64, 1), "monotonic")

    return numba.int64(counter), generate


def _under_a_lock(counter: np.ndarray) -> int:
    with _counting:
        counter[0] += 1
        return int(counter[0]) - 1


# The first number of an array of int64, which then grows by one. No two threads get the same number.
take_next = cast(
    Callable[[np.ndarray], int], _under_a_lock if vars(numba.config)["DISABLE_JIT"] else _in_one_instruction
)
