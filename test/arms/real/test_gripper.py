import numpy as np
import pytest
from emulation import HOME, NEAR, eventually, obeyed

import xarm6_kinematics as xk
from xarm6_kinematics.arms.emulator.registers import Register


@pytest.fixture
def robot():
    return xk.load_robot(tool="gripper")


def test_the_fingers_move_and_stop_on_an_object(arm, emulator):
    gripper = emulator.controller.gripper
    assert arm.set_gripper(0.8) == pytest.approx(0.8, abs=0.003)
    assert gripper.position == pytest.approx(680, abs=2)
    gripper.obstacle = 510
    assert arm.set_gripper(0) == 0.6


def test_a_slow_gripper_does_not_hold_up_the_stream(arm, emulator, robot):
    arm.execute(xk.plan_joint(robot, HOME, NEAR, speed_scale=0.03), wait=False)
    eventually(lambda: emulator.controller.targets)
    emulator.stall(0.6, Register.TOOL_MODBUS)
    assert arm.set_gripper(0.9) == pytest.approx(0.9, abs=0.003)
    assert arm.moving and arm.fault is None
    assert np.diff(obeyed(emulator)[0]).max() < 0.5


def test_a_gripper_that_does_not_answer_is_no_fault_of_the_arm(arm, emulator):
    emulator.ignore(Register.TOOL_MODBUS)
    with pytest.raises(xk.ArmFault, match="gripper at .* does not answer"):
        arm.set_gripper(0)
    assert arm.fault is None


def test_a_gripper_that_only_acknowledges(arm, emulator, monkeypatch):
    monkeypatch.setattr(emulator.controller.gripper, "answer", lambda frame: b"")
    with pytest.warns(UserWarning, match="gives no position"):
        assert arm.set_gripper(0.2) == 0.2


def test_the_grippers_own_error_stays_until_recover(arm, emulator):
    arm.set_gripper(1)
    emulator.controller.gripper.error = 11
    for _ in range(2):
        with pytest.raises(xk.ArmFault, match="G11"):
            arm.set_gripper(0.95)
    arm.recover()
    assert arm.set_gripper(0.9) == pytest.approx(0.9, abs=0.003)


def test_a_faulted_arm_does_not_let_go(arm, emulator):
    emulator.controller.trip(31)
    eventually(lambda: arm.fault)
    with pytest.raises(xk.ArmFault, match="C31"):
        arm.set_gripper(0)
    assert emulator.controller.gripper.position == 850


def test_vacuum(emulator):
    pins = emulator.controller.pins
    with xk.RealArm(emulator.address, xk.load_robot(tool="vacuum_gripper")) as arm:
        assert (arm.set_gripper(0), pins.suction) == (0, True)
        assert (arm.set_gripper(1), pins.suction) == (1, False)
