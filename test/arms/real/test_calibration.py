import warnings

import pytest
from emulation import HOME, calibration_file

import xarm6_kinematics as xk
from xarm6_kinematics.arms.emulator.registers import Register


def warnings_at_start(emulator, calibration=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        with xk.RealArm(emulator.address, xk.load_robot(calibration=calibration)) as arm:
            assert arm.joints == pytest.approx(HOME, abs=1e-6)
    return [str(each.message) for each in caught if each.category is UserWarning]


def test_a_calibrated_arm_warns_unless_its_own_calibration_is_loaded(quick_emulator, tmp_path):
    own, other = calibration_file(tmp_path, 1), calibration_file(tmp_path, 2)
    emulator = quick_emulator(calibration=own)
    (missing,) = warnings_at_start(emulator)
    assert "not loaded" in missing and "xarm6 calibration" in missing
    (wrong,) = warnings_at_start(emulator, other)
    assert "differs from the one loaded" in wrong
    assert warnings_at_start(emulator, own) == []


def test_a_controller_that_does_not_answer_for_its_calibration_is_driven(emulator):
    emulator.ignore(Register.CALIBRATION)
    assert warnings_at_start(emulator) == []
