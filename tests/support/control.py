"""A program on sscon's control socket, for the tests and the bench."""
import itertools
import json
import socket


class Client:
    def __init__(self, path="sscon.socket"):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(60)
        self.socket.connect(path)
        self.file = self.socket.makefile()
        self.ids = itertools.count(1)
        self.events = []

    def send(self, command):
        number = next(self.ids)
        self.socket.sendall(json.dumps({"id": number, "command": command}).encode() + b"\n")
        return number

    def reply(self):
        """The next one, or None at the end."""
        for text in self.file:
            line = json.loads(text)
            if "id" in line:
                return line
            self.events.append(line)
        return None

    def attempt(self, command):
        number, reply = self.send(command), self.reply()
        assert reply["id"] == number, reply
        return reply

    def ask(self, command):
        reply = self.attempt(command)
        assert reply["ok"], reply
        return reply.get("data")

    def close(self):
        self.file.close()
        self.socket.close()
