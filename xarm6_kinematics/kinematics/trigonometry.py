"""Sine and cosine without a call or a branch, so that loops over them use vector instructions."""

import math

from .compiled import inline

# Up to here the reduction to a quarter turn is exact. No joint angle comes near it.
MAX_ANGLE = 1e6
TURN = 2 * math.pi
_ROUNDER = 1.5 * 2.0**52  # Adding this and taking it away again rounds to a whole number.
_QUARTER_HEAD, _QUARTER_TAIL = 1.5707963267341256, 6.077100506506192e-11  # Together, pi / 2.
_S3, _S5, _S7, _S9, _S11, _S13, _S15 = ((-1) ** k / math.factorial(2 * k + 1) for k in range(1, 8))
_C4, _C6, _C8, _C10, _C12, _C14, _C16 = ((-1) ** k / math.factorial(2 * k) for k in range(2, 9))


@inline
def nearest_whole(value: float) -> float:
    return (value + _ROUNDER) - _ROUNDER


@inline
def wrap(angle: float) -> float:
    """Return the equivalent angle in [-pi, pi]."""
    return angle - TURN * nearest_whole(angle * (1 / TURN))


@inline
def cos_sin(angle: float) -> tuple[float, float]:
    """Return both to within 2e-16, from their series about the nearest quarter turn."""
    quarters = nearest_whole(angle * (2 / math.pi))
    x = (angle - quarters * _QUARTER_HEAD) - quarters * _QUARTER_TAIL
    x2 = x * x
    x4 = x2 * x2
    odd = (_S3 + x2 * _S5) + x4 * ((_S7 + x2 * _S9) + x4 * ((_S11 + x2 * _S13) + x4 * _S15))
    even = (_C4 + x2 * _C6) + x4 * ((_C8 + x2 * _C10) + x4 * ((_C12 + x2 * _C14) + x4 * _C16))
    sine, cosine = x + x * x2 * odd, 1 + (x4 * even - 0.5 * x2)
    quadrant = quarters - 4 * nearest_whole(quarters / 4)  # From -2 to 2.
    along, across = 1 - abs(quadrant), quadrant * (2 - abs(quadrant))
    return along * cosine - across * sine, along * sine + across * cosine
