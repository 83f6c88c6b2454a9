import pytest
from ros_stack import serving


@pytest.fixture(scope="module")
def shared_stack():
    with serving() as stack:
        stack.listen_for_trajectories()
        yield stack


@pytest.fixture
def stack(shared_stack):
    """`xarm6 serve` on the simulator, with the arm at rest at HOME and nothing recorded yet."""
    shared_stack.go()
    shared_stack.joints()
    shared_stack.trajectories.clear()
    del shared_stack.states[:-1]
    return shared_stack
