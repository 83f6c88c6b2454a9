"""Where an arm is: forward and inverse kinematics, equations and collision."""
