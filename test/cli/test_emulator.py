import signal
import subprocess
import sys

import pytest
from emulation import calibration_file, eventually, free_address

import xarm6_kinematics as xk

XARM6 = [sys.executable, "-c", "from xarm6_kinematics.cli.main import main; exit(main())"]


def test_the_driver_meets_faults_typed_into_the_emulator(tmp_path):
    address, calibration = free_address(), calibration_file(tmp_path)
    options = ["--ip", address, "--calibration", calibration, "--joints", "0.5", *"00000"]
    with subprocess.Popen(
        [*XARM6, "emulator", *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as emulator:

        def type_in(line):
            print(line, file=emulator.stdin, flush=True)
            return next(line for line in emulator.stdout if not line.startswith((" ", "Type")))

        try:
            assert address in emulator.stdout.readline()
            with xk.RealArm(address, xk.load_robot(calibration=calibration)) as arm:
                assert arm.joints == pytest.approx([0.5, 0, 0, 0, 0, 0])
                assert "choose from collision" in type_in("explode")
                assert "one number from 1 to 255" in type_in("error C12")
                assert type_in("status").startswith("mode 1, state 2, error 0, joints 0.5000")
                assert "error 12" in type_in("error 12")
                assert eventually(lambda: arm.fault).code == "C12"
            assert type_in("clear").startswith("mode 0, state 4, error 0")
            emulator.stdin.close()  # As for a background job, which must go on serving.
            with pytest.raises(subprocess.TimeoutExpired):
                emulator.wait(0.2)
            emulator.send_signal(signal.SIGTERM)
            assert emulator.wait(30) == 0
        finally:
            emulator.kill()
