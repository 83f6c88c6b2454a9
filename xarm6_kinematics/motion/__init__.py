"""How an arm gets there: trajectories, planners, jogging and torques."""
