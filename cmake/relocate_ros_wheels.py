"""Point the ROS wheels' CMake exports, which name their builder's Python, at this one."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy as np

INCLUDES = {
    r"/opt/python/[^/]+/include/python[\d.]+": sysconfig.get_path("include"),
    r"/opt/python/[^;\"]+/numpy/_?core/include": np.get_include(),
}

for export in Path(sys.prefix, "share").glob("*/cmake/*Export.cmake"):
    text = export.read_text()
    for builders, ours in INCLUDES.items():
        text = re.sub(builders, ours, text)
    export.write_text(text)
