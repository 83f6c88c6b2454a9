import numpy as np
import pytest

import xarm6_kinematics as xk
from xarm6_kinematics.arms.arm import Reading
from xarm6_kinematics.arms.remote.watch import Tolerances, Watch

HOME = np.array([0, -0.3, -0.7, 0, 1, 0])


def test_a_reading_that_overtakes_the_clock_is_not_straying(robot):
    trajectory = xk.plan_joint(robot, HOME, HOME + 5 * np.eye(6)[5], speed_scale=1)
    watch = Watch(robot, trajectory, 0.0, Tolerances())
    q, qd, _ = trajectory.sample(0.6)
    assert not watch.has_arrived(Reading(0.1, q, qd))
    assert watch.progress == pytest.approx(0.6 / trajectory.duration, abs=1e-3)
    with pytest.raises(xk.ArmFault, match="strayed.*joint1"):
        watch.has_arrived(Reading(0.7, q + 0.06 * np.eye(6)[0], qd))
