"""What an arm is: DH table, ranges, tool and calibration. YAML in, URDF out."""
