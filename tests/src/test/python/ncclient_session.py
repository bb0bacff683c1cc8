"""Holds one ncclient session for a Java test.

Each line of input is a Python expression and its arguments, in base64. The expression sees the session as m and the
arguments as a. Each line of output is the result, in base64.
"""

import base64
import socket
import sys
import warnings

warnings.simplefilter("ignore")

from ncclient import manager
from ncclient.operations import RaiseMode
from ncclient.xml_ import to_ele

m = None


def connect(host, port, user, password, key=None):
    global m
    options = dict(username=user, password=password or None, key_filename=key, timeout=120,
                   hostkey_verify=False, allow_agent=False, look_for_keys=False)
    if host == "listen":
        # manager.call_home does the same, but cannot listen on a port twice.
        with socket.create_server(("127.0.0.1", int(port))) as listener:
            listener.settimeout(60)
            m = manager.connect_ssh(host="127.0.0.1", sock=listener.accept()[0], **options)
    else:
        m = manager.connect(host=host, port=int(port), **options)
    m.raise_mode = RaiseMode.NONE
    m.huge_tree = True
    return m.session_id


for line in sys.stdin:
    expression, *a = (base64.b64decode(part).decode() for part in line.rstrip("\n").split(" "))
    try:
        result = eval(expression)
        text = getattr(result, "xml", None) or getattr(result, "notification_xml", None) or str(result)
    except Exception as error:
        text = f"raised {type(error).__name__}: {error}"
    print(base64.b64encode(text.encode()).decode(), flush=True)
