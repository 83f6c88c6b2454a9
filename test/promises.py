"""What every planned trajectory promises, measured from its positions alone."""

import numpy as np

STEP = 1e-3


def sampled(trajectory):
    """Positions at 1 kHz, with the rest before and after."""
    return trajectory.sample(np.arange(-4, trajectory.duration / STEP + 5) * STEP)[0]


def limit_ratios(robot, trajectory, scale=1.0, tool_speed=None):
    """The largest share used of the speed, acceleration, jerk and tool speed limits."""
    q = sampled(trajectory)
    ratios = [
        np.abs(np.diff(q, order, axis=0) / STEP**order / (scale * robot.model.column(key))).max()
        for order, key in enumerate(("speed", "acceleration", "jerk"), 1)
    ]
    speeds = np.linalg.norm(np.diff(robot.fk(q)[:, :3, 3], axis=0), axis=1) / STEP
    return np.array([*ratios, speeds.max() / (tool_speed or scale * robot.model.tool_speed)])


def assert_keeps_promises(robot, trajectory, start, scale=1.0, tool_speed=None):
    q = sampled(trajectory)
    assert np.abs(q[0] - start).max() < 1e-8
    assert (q >= robot.lower - 1e-9).all() and (q <= robot.upper + 1e-9).all()
    assert limit_ratios(robot, trajectory, scale, tool_speed).max() <= 1 + 1e-5
    assert (np.diff(trajectory.point_times()) > 0).all()
    if not robot.in_collision(start):
        assert not any(robot.in_collision(row) for row in q[::3])


def distance_from_line(points, start, end):
    along = np.clip(
        (points - start) @ (end - start) / max((end - start) @ (end - start), 1e-30), 0, 1
    )
    return np.linalg.norm(points - start - np.outer(along, end - start), axis=1)
