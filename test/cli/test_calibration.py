import numpy as np
import pinocchio
import pytest
import yaml
from emulation import HOME, calibration_file, start_emulator

import xarm6_kinematics as xk
from xarm6_kinematics.arms.emulator.registers import Register
from xarm6_kinematics.cli.main import main


def test_the_saved_file_is_the_arms_calibration_for_fk_ik_and_urdf(tmp_path, robot):
    held, saved = calibration_file(tmp_path), tmp_path / "arm.yaml"
    with start_emulator(calibration=held) as emulator:
        emulator.controller.trip(31)  # Reading works whatever state the arm is in.
        assert main(["calibration", "--robot-ip", emulator.address, str(saved)]) == 0
    assert {number for number, _ in emulator.requests} == {Register.VERSION, Register.CALIBRATION}
    joint = yaml.safe_load(saved.read_text())["kinematics"]["joint6"]
    assert list(joint) == ["x", "y", "z", "roll", "pitch", "yaw"]

    calibrated = xk.load_robot(calibration=saved)
    target = calibrated.fk(HOME)
    assert target == pytest.approx(xk.load_robot(calibration=held).fk(HOME), abs=1e-6)
    assert 0.001 < np.linalg.norm((target - robot.fk(HOME))[:3, 3]) < 0.02
    assert calibrated.ik(target, HOME + 0.1).q == pytest.approx(HOME, abs=1e-7)
    model = pinocchio.buildModelFromXML(calibrated.to_urdf())
    data = model.createData()
    pinocchio.framesForwardKinematics(model, data, HOME)
    assert data.oMf[model.getFrameId("link_tcp")].homogeneous == pytest.approx(target, abs=1e-12)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "holds no calibration"),
        ({"firmware": "2.2.0"}, "needs firmware 2.3.0"),
        ({"device_type": 9}, "Lite 6"),
    ],
)
def test_no_calibration_writes_no_file(tmp_path, capsys, settings, words):
    with start_emulator(**settings) as emulator:
        assert main(["calibration", "--robot-ip", emulator.address, str(tmp_path / "a.yaml")]) != 0
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
