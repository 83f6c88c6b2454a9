import re

from browser import Tab, chromium, expect
from ros_stack import HOME, serving


def test_the_view_mirrors_the_arm_and_cannot_move_it():
    with serving("--view", "--port", "0") as stack, chromium() as browser:
        stack.go([0.5, *HOME[1:]])
        stack.spin_until(lambda: "http://" in stack.output())
        tab = Tab(browser, re.search(r"http://\S+", stack.output())[0])
        expect(tab.page.get_by_role("row").filter(has_text="joint1")).to_contain_text("0.5000")
        assert not tab.page.get_by_role("slider").count()
        topics = stack.node.get_publisher_names_and_types_by_node(
            "xarm6_view", f"/{stack.namespace}"
        )
        assert {name for name, _ in topics} == {"/rosout", "/parameter_events"}
