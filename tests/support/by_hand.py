"""by_hand.py SSCON CASE STRIDE [COMMAND...]: gives each command before each step of the case, or every STRIDE-th such
pair. Prints step, command, verdict and its text for each that was taken, and a line for each wait that was not explained."""
import itertools
import json
import subprocess
import sys
import tempfile

from waits import unexplained

COMMANDS = ["page cs IMSI", "page ps", "page ps IMSI", "release", "secure", "send IDENTITY_REQUEST",
            "send DETACH_REQUEST detach_type=reattach", "send hex 08 21", "cell D on", "cell A off", "mmi off", "mmi on",
            "mmi attach", "mmi detach", "lua page.cs(IMSI)"]

sscon, case, stride, *commands = sys.argv[1:]


def session(*typed):
    """The replies, and the events of the case."""
    requests = "".join(json.dumps({"id": 0, "command": command}) + "\n" for command in typed)
    with tempfile.TemporaryDirectory() as folder:
        output = subprocess.run([sscon, "--json", "--out", folder], input=requests, capture_output=True, text=True).stdout
    lines = list(map(json.loads, output.splitlines()))
    events = itertools.dropwhile(lambda line: line.get("kind") != "case", lines)
    return [line for line in lines if "id" in line], [event for event in events if "id" not in event]


labels = [step["label"] for step in session("show " + case)[0][0]["data"]["cases"][0]["steps"]]
for label, command in itertools.islice(itertools.product(labels, commands or COMMANDS), 0, None, int(stride)):
    replies, events = session("break " + label, "run " + case, "state", command, "continue", "verdict")
    if replies[2]["data"]["state"] == "paused" and replies[3]["ok"]:
        print(label, command, replies[5]["data"]["verdict"], replies[5]["data"]["text"], sep="\t")
    for wait in unexplained(events):
        print(label, command, "UNEXPLAINED", wait, sep="\t")
