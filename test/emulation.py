"""Controller emulators for tests, and what can be read from the targets that they were sent."""

import os
import time

import numpy as np

import xarm6_kinematics as xk
from xarm6_kinematics.arms.emulator import Controller, Emulator
from xarm6_kinematics.model.calibration import write_calibration
from xarm6_kinematics.model.transforms import pose

PORT = 5020  # Needs no root.
HOME = np.array([0.0, -0.3, -0.6, 0.0, 0.9, 0.0])


def start_emulator(joints=HOME, report_period=0.2, **settings):
    """Start an emulator on the first loopback address that no other run is using."""
    controller = Controller(joints, **settings)
    for offset in range(200):
        address = f"127.0.0.{20 + (os.getpid() + offset) % 200}:{PORT}"
        try:
            return Emulator(address, controller, report_period=report_period)
        except xk.InputError as error:
            reason = error
    raise reason


def free_address():
    """Return an address at which nothing listens."""
    with start_emulator() as emulator:
        return emulator.address


def calibration_file(folder, seed=1):
    """Write a calibration about as far from nominal as a factory's is."""
    rng = np.random.default_rng(seed)
    origins = [
        origin @ pose(rng.normal(0, 0.001, 3), rng.normal(0, 0.004, 3))
        for origin in xk.load_robot().model.origins
    ]
    write_calibration(path := folder / f"calibration_{seed}.yaml", np.array(origins))
    return path


def eventually(condition, timeout=20.0):
    """Wait until `condition()` is truthy, and return that value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.002)
    return value


def obeyed(emulator):
    """Return the arrival times and the joints of the servo targets that the emulator obeyed."""
    with emulator.controller.lock:
        targets = list(emulator.controller.targets)
    return np.array([t for t, _ in targets]), np.reshape([q for _, q in targets], (-1, 6))


def writes(emulator, register):
    """Return the first data byte of each request to a register."""
    return [data[0] for number, data in emulator.requests.copy() if number == register]


def distance_from_line(points, start, end):
    """Return how far the furthest point is from the segment between two joint vectors."""
    direction = np.subtract(end, start)
    along = np.clip((points - start) @ direction / (direction @ direction), 0, 1)
    return np.abs(points - start - np.multiply.outer(along, direction)).max()
