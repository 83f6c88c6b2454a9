"""`python -m xarm6_kinematics.precompile [robot ...]` compiles now what would compile on use."""

import sys

from .motion.warm_up import warm_up
from .robot import load_robot

if __name__ == "__main__":
    for name in sys.argv[1:] or ["xarm6"]:
        warm_up(load_robot(name))
