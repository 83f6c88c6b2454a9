import pickle

import numpy as np
import pytest
from scipy.interpolate import BPoly

import xarm6_kinematics as xk
from xarm6_kinematics.motion.limits import check_trajectory

HOME = np.array([0, -0.3, -0.7, 0, 1, 0])


@pytest.mark.parametrize("orders", [2, 3])
def test_points_are_joined_as_scipy_joins_them(rng, orders):
    times, states = np.array([0, 0.4, 1.5]), rng.normal(size=(orders, 3, 6))
    trajectory = pickle.loads(pickle.dumps(xk.Trajectory.from_points(times, *states)))
    reference, probes = (
        BPoly.from_derivatives(times, states.swapaxes(0, 1)),
        rng.uniform(0, 1.5, 20),
    )
    for order, values in enumerate(trajectory.sample(probes)):
        assert values == pytest.approx(reference(probes, order), abs=1e-10)


def test_sparse_positions_are_joined_without_overshoot_from_rest_to_rest():
    trajectory = xk.Trajectory.from_points([0, 1, 1.2, 3], [[0], [0.1], [1], [1]])
    q, qd, _ = trajectory.sample(np.linspace(-1, 4, 501))
    assert (np.diff(q[:, 0]) >= -1e-15).all() and q.max() == pytest.approx(1)
    assert not qd[:101].any() and not qd[-100:].any()


@pytest.mark.parametrize(
    ("times", "change", "words"),
    [
        ([0, 0], [0] * 6, "times must rise"),
        ([0, 9], [0, 0, 1, 0, 0, 0], "joint3 would be at .* outside its range"),
        ([0, 0.4], [0, 0, 0, 0, 0, 1], "joint6 would move at 3.75"),
        ([0, 0.5], [1, 0, 0, 0, 0, 0], "the tool would move at"),
        ([0, 1], [np.nan] * 6, "nan"),
    ],
)
def test_an_unsafe_trajectory_is_refused(robot, times, change, words):
    with pytest.raises(xk.Xarm6Error, match=words):
        check_trajectory(robot, xk.Trajectory.from_points(times, [HOME, HOME + change]))
