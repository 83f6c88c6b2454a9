"""Thin ROS 2 nodes around the library. Nothing outside this package imports ROS."""
