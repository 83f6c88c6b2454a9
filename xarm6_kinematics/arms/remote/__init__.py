"""Commanding an arm that is only ever seen through its joint readings, as it is over ROS."""
