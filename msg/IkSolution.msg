float64[] joints
string branch  # Which way the shoulder, the elbow and the wrist are turned.
bool in_range
bool singular
bool in_collision
