"""What moves: the simulated arm, the real arm and an emulator of its controller."""
