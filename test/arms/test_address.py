import pytest

import xarm6_kinematics as xk
from xarm6_kinematics.arms.address import parse_address


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("127.0.0.2", ("127.0.0.2", None)),
        (" 127.0.0.2:5020\n", ("127.0.0.2", 5020)),
        ("localhost", ("127.0.0.1", None)),
    ],
)
def test_addresses(text, expected):
    assert parse_address(text) == expected


@pytest.mark.parametrize("text", ["", None, "xarm.lab", "127.0.0", "127.0.0.256", "0.0.0.0", "::1"])
def test_what_the_sdk_would_take_for_a_serial_device_is_refused(text):
    with pytest.raises(xk.InputError, match="IPv4 address"):
        parse_address(text)


@pytest.mark.parametrize("port", ["", "0", "65536", "-1", "http"])
def test_bad_ports(port):
    with pytest.raises(xk.InputError, match="1 to 65535"):
        parse_address(f"127.0.0.2:{port}")
