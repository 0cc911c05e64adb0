"""waits.py JOURNAL...: prints each stretch of over 2 s in which a case did nothing and did not say what it waited for."""
import json
import sys

LONGEST = 2_000_000


def unexplained(events):
    said_until, last, step = 0, 0, None
    for event in events:
        if "seq" not in event:
            continue
        now, kind = event["at"], event["kind"]
        if now - max(last, said_until) > LONGEST:
            yield f"step {step}: {(now - max(last, said_until)) / 1e6:.1f} s before event {event['seq']}"
        last = now
        if kind == "verdict":
            return
        if kind == "step":
            step, said_until = event["step"], 0
        elif kind == "wait":
            said_until = now + event.get("high", float("inf"))
        elif kind == "hold":
            said_until = float("inf")


if __name__ == "__main__":
    for journal in sys.argv[1:]:
        for line in unexplained(map(json.loads, open(journal))):
            print(f"{journal}: {line}")
