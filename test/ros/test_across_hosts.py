"""A desk and a robot cell in two network namespaces, joined by a cable that the test cuts.

The test runs this file as the desk, which runs it again as the cell.
"""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from emulation import HOME, NEAR, distance_from_line, eventually, obeyed
from pyroute2 import IPRoute
from ros_stack import node_running

from xarm6_kinematics import Status
from xarm6_kinematics.arms.emulator import Controller, Emulator

NAMESPACE = "cell"
GOAL = NEAR + np.array([0.8, 0.1, -0.2, 0.3, 0.0, -0.5])
# As root of a user namespace, anyone may make network devices.
ON_A_NEW_HOST = ["unshare", "--user", "--map-root-user", "--net"]


def test_a_move_completes_and_a_cut_link_aborts_the_next():
    if subprocess.run([*ON_A_NEW_HOST, "true"], capture_output=True).returncode:
        pytest.skip("this user lacks the privilege to make network namespaces")
    paths = [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
    run = subprocess.run(
        [*ON_A_NEW_HOST, sys.executable, __file__, "desk"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout.splitlines()[-1])

    assert seen["first"] == Status.SUCCESS
    assert seen["second"] in (Status.STALE_JOINT_STATES, Status.NO_CONTROLLER)
    assert "joint states" in seen["reason"] or "nothing listens" in seen["reason"]
    targets = np.array(seen["targets"])
    assert distance_from_line(targets, NEAR, GOAL) < 1e-3
    assert np.abs(targets[-1] - targets[-2]).max() < 1e-4
    assert seen["joints"] == pytest.approx(GOAL, abs=1e-5)
    assert seen["error"] == 0


def desk():
    """The client and the planner."""
    command = ["unshare", "--net", sys.executable, __file__, "cell"]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as cell,
        IPRoute() as network,
    ):

        def tell_cell():
            print(file=cell.stdin, flush=True)
            return cell.stdout.readline()

        cell.stdout.readline()
        peer = {"ifname": "cell", "net_ns_pid": cell.pid}
        network.link("add", ifname="desk", kind="veth", peer=peer)
        plug_in(network, "desk", "10.6.0.1")
        tell_cell()
        wait_for_carrier(network)
        with node_running("trajectory_node", "connect_timeout:=30", namespace=NAMESPACE) as stack:
            first = stack.move(joints=NEAR, speed_scale=1.0)
            tell_cell()
            _, outcome = stack.start_moving(joints=GOAL)
            seen = json.loads(tell_cell())
            second = stack.wait(outcome).result
    print(
        json.dumps(
            seen | {"first": first.status, "second": second.status, "reason": second.message}
        )
    )


def cell():
    """The driver and the emulator. Each line from the desk starts the next step."""
    input("on its own network\n")
    with IPRoute() as network:
        cable = plug_in(network, "cell", "10.6.0.2")
        wait_for_carrier(network)
        with (
            Emulator("127.0.0.1", Controller(HOME)) as emulator,
            node_running("driver_node", "robot_ip:=127.0.0.1", namespace=NAMESPACE),
        ):
            box = emulator.controller
            input("plugged in\n")
            box.targets.clear()
            input("watching\n")
            network.link("set", index=cable, state="down")
            eventually(lambda: time.monotonic() - box.targets[-1][0] > 0.5, timeout=60)
            targets = obeyed(emulator)[1].tolist()
            seen = {"targets": targets, "joints": box.joints.tolist(), "error": box.error}
            print(json.dumps(seen), flush=True)


def plug_in(network, device, address):
    (loopback,), (index,) = network.link_lookup(ifname="lo"), network.link_lookup(ifname=device)
    network.addr("add", index=index, address=address, prefixlen=24)
    network.link("set", index=loopback, state="up")
    network.link("set", index=index, state="up")
    return index


def wait_for_carrier(network):
    """The kernel takes up to a second, and DDS lists the running interfaces only as it starts."""
    eventually(lambda: any(link.get("IFLA_OPERSTATE") == "UP" for link in network.get_links()))


if __name__ == "__main__":
    # Only the cable leads out of either namespace, once shared memory is ruled out.
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "run this file with pytest"
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SUBNET"
    os.environ["FASTDDS_BUILTIN_TRANSPORTS"] = "UDPv4"
    os.environ["ROS_DOMAIN_ID"] = "6"
    {"desk": desk, "cell": cell}[sys.argv[1]]()
