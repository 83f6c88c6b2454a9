"""Our arms as the other libraries hold them, and the one FK that judges every answer."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pinocchio as pin
import roboticstoolbox as rtb

import xarm6_kinematics as xk

_FOLDER = tempfile.TemporaryDirectory()


def urdf_file(robot: xk.Robot) -> str:
    path = Path(_FOLDER.name, f"{robot.name}.urdf")
    path.write_text(robot.to_urdf())
    return str(path)


@cache
def pinocchio_of(robot: xk.Robot):
    """Return the model, its data and the tool frame's index."""
    model = pin.buildModelFromXML(robot.to_urdf())
    return model, model.createData(), model.getFrameId("link_tcp")


def misses_by(robot: xk.Robot, q, pose) -> float:
    """Return the larger of the distance (m) and the angle (rad) to the pose, by Pinocchio."""
    model, data, tool = pinocchio_of(robot)
    pin.framesForwardKinematics(model, data, np.array(q, dtype=float))
    reached = data.oMf[tool]
    turn = pin.log3(reached.rotation.T @ pose[:3, :3])
    return max(np.linalg.norm(reached.translation - pose[:3, 3]), np.linalg.norm(turn))


def toolbox_xarm6(robot: xk.Robot) -> rtb.DHRobot:
    """Return the arm by its standard DH table, which `analytic_ik` needs."""
    a2, offset, right = np.hypot(0.2845, 0.0535), np.arctan2(0.2845, 0.0535), np.pi / 2
    rows = [
        (0.267, 0, -right, 0),
        (0, a2, 0, -offset),
        (0, 0.0775, -right, offset),
        (0.3425, 0, right, 0),
        (0, 0.076, -right, 0),
        (0.097, 0, 0, 0),
    ]
    ranges = zip(robot.lower, robot.upper, strict=True)
    return rtb.DHRobot(
        [
            rtb.RevoluteDH(d=d, a=a, alpha=alpha, offset=offset, qlim=qlim)
            for (d, a, alpha, offset), qlim in zip(rows, ranges, strict=True)
        ]
    )
