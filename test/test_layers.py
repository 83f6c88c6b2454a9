"""Imports point one way, as docs/architecture.md says."""

import ast
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "xarm6_kinematics"
LAYERS = [
    "status",
    "errors",
    "model",
    "kinematics",
    "robot",
    "setup_options",
    "motion",
    "arms",
    "view",
    "ros",
    "cli",
]


def imports():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((parts[1], alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                name = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                yield parts[1], name.split(".")


def test_no_layer_imports_a_later_one():
    for layer, (top, *rest) in imports():
        if top == PACKAGE.name and layer in LAYERS and rest[:1] and rest[0] in LAYERS:
            assert LAYERS.index(rest[0]) <= LAYERS.index(layer), (layer, rest)


def test_only_the_ros_layer_imports_ros():
    users = {
        layer
        for layer, (top, *_) in imports()
        if top in ("rclpy", "launch") or top.endswith(("_msgs", "_srvs"))
    }
    assert users == {"ros"}
