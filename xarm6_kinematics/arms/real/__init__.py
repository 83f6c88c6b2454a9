"""The physical xArm 6, over Ethernet and through the vendor's SDK."""

from .driver import RealArm

__all__ = ["RealArm"]
