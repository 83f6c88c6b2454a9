"""A stand-in for the xArm's control box, to which the vendor's unmodified SDK connects."""

from .controller import Controller
from .server import Emulator

__all__ = ["Controller", "Emulator"]
