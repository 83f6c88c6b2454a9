import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import xarm6_kinematics as xk
from xarm6_kinematics.view import plots

Q = np.array([0.3, -0.2, -0.9, 0.4, 1.0, -0.5])


@pytest.fixture(autouse=True)
def no_window():
    matplotlib.use("agg")
    yield
    plt.close("all")


def curves(figure):
    return [np.asarray(line.get_ydata(), float) for axes in figure.axes for line in axes.lines]


def has_curve(figure, matches):
    return any(len(curve) > 2 and matches(curve) for curve in curves(figure))


def test_each_solution_gets_a_panel_with_its_branch(robot):
    figure = plots.plot_solutions(robot, robot.fk(Q), Q)
    titles = [axes.get_title().replace("\n", " ") for axes in figure.axes]
    solutions = robot.ik_all(robot.fk(Q), Q)
    assert len(titles) == len(solutions)
    for title, solution in zip(titles, solutions, strict=True):
        assert all(part in title for part in solution.branch.split(", "))


def test_the_convergence_curves_are_the_solvers_history(robot):
    figure = plots.plot_convergence(robot, robot.fk(Q), Q + 0.2)
    errors = robot.ik(robot.fk(Q), Q + 0.2, restarts=0, history=True).history[:, 0]
    assert has_curve(figure, lambda y: len(y) == len(errors) and np.allclose(y, errors))


def test_a_trajectory_is_drawn_with_its_torques(robot):
    trajectory = xk.plan_joint(robot, np.zeros(6), Q)
    figure, peak = plots.plot_trajectory(robot, trajectory), xk.peak_torques(robot, trajectory)
    assert len(figure.axes) == 4 * 6
    assert has_curve(figure, lambda y: np.isclose(np.abs(y).max(), peak.torques[1]))


@pytest.mark.parametrize("name", ["xarm6", "scara", "planar_2r"])
def test_every_plot_draws_something_for_any_arm(name):
    robot = xk.load_robot(name)
    q = np.full(len(robot.lower), -0.3)
    for figure in (
        plots.plot_arm(robot, q),
        plots.plot_solutions(robot, robot.fk(q)),
        plots.plot_convergence(robot, robot.fk(q)),
        plots.plot_trajectory(robot, xk.plan_joint(robot, 0 * q, q), mm_deg=True),
        plots.plot_workspace(robot, cells=20),
    ):
        figure.canvas.draw()
        pixels = np.asarray(figure.canvas.buffer_rgba())[..., :3]
        assert (np.ptp(pixels, axis=-1) > 50).sum() > 200, "there is colour, and not only axes"
