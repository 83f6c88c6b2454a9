# The answer to a command on xarm6/jog: SUCCESS, or why the arm is slowed or held.
uint8 SUCCESS=0
uint8 INVALID_INPUT=1
uint8 OUT_OF_REACH=2
uint8 JOINT_LIMIT=3
uint8 UNREACHABLE_ORIENTATION=4
uint8 NOT_CONVERGED=5
uint8 SINGULAR=6
uint8 COLLISION=7
uint8 SPEED_LIMIT=8
uint8 CANCELED=9
uint8 STOPPED=10
uint8 REPLACED=11
uint8 NO_CONTROLLER=12
uint8 STALE_JOINT_STATES=13
uint8 TRACKING_ERROR=14
uint8 FAULT=15
uint8 BUSY=16

uint8 status
string message
