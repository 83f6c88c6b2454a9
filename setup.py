"""Serves pip, with the metadata in setup.cfg. colcon uses CMakeLists.txt instead."""

from setuptools import find_packages, setup

setup(
    packages=[
        *find_packages(include=["xarm6_kinematics*"]),
        "xarm6_kinematics.config",
        "xarm6_kinematics.config.ros",
        "xarm6_kinematics.config.tools",
    ],
    package_dir={"xarm6_kinematics": "xarm6_kinematics", "xarm6_kinematics.config": "config"},
    package_data={"": ["*.yaml", "py.typed"]},
)
