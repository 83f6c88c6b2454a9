"""`python -m xarm6_kinematics.cli` is the `xarm6` command, for when that is not on the PATH."""

import sys

from .main import main

sys.exit(main())
