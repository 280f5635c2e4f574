"""For programs that announce themselves or call home, which run in a network namespace."""

import fcntl
import socket
import struct

SET_INTERFACE_FLAGS, INTERFACE_UP = 0x8914, 1


def raise_loopback():
    """Fails unless that is the only interface."""
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "run this under unshare -rn"
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, SET_INTERFACE_FLAGS, struct.pack("16sH22x", b"lo", INTERFACE_UP))
