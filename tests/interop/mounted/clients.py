"""Three real clients behind one signature, so that each test holds for all of them."""

import base64
import json
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory
from google.rpc import error_details_pb2
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from grpc_status import rpc_status

from .support import BUF, PATIENCE_SECONDS


@dataclass
class Outcome:
    messages: list
    """Each in canonical protobuf JSON."""
    code: str = "ok"
    details: list = field(default_factory=list)
    """The full name and the bytes of each `google.rpc.Status` detail."""
    verbs: list = field(default_factory=list)

    def details_of(self, kind):
        return [
            kind.FromString(value)
            for name, value in self.details
            if name == kind.DESCRIPTOR.full_name
        ]

    @property
    def error(self):
        """The code, then the reason of each `ErrorInfo`."""
        return [self.code, *(info.reason for info in self.details_of(error_details_pb2.ErrorInfo))]

    @property
    def only(self):
        assert (self.code, len(self.messages)) == ("ok", 1), self
        return self.messages[0]


def run(command, text):
    return subprocess.run(
        command, input=text, capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS
    )


def decoded(details):
    return [(detail["type"], base64.b64decode(detail["value"] + "==")) for detail in details]


def buf_curl(url, schema, method, request, headers, *, protocol, reflect):
    command = [BUF, "curl", "--protocol", protocol, "--data", "@-", f"{url}/{method}"]
    command += [] if reflect else ["--schema", schema]
    # Without these two needs, buf uses HTTP/1.1.
    command += ["--http2-prior-knowledge"] if reflect or protocol == "grpc" else []
    command += [f"--header={name}: {value}" for name, value in headers.items()]
    done = run(command, json.dumps(request))

    messages, rest = [], done.stdout
    while rest := rest.lstrip():
        message, end = json.JSONDecoder().raw_decode(rest)
        messages, rest = [*messages, message], rest[end:]
    if done.returncode == 0:
        return Outcome(messages)
    assert done.stderr.startswith("{"), done.stderr
    error = json.loads(done.stderr)
    return Outcome(messages, error["code"], decoded(error.get("details", [])))


def connect_web(url, schema, method, request, headers, *, transport):
    call = {"url": url, "schema": str(schema), "transport": transport, "method": method}
    call |= {"request": request, "headers": headers}
    done = run(["node", Path(__file__).with_name("connect_web.js")], json.dumps(call))
    assert done.returncode == 0, done.stderr
    outcome = json.loads(done.stdout)
    code = re.sub("(?<=.)([A-Z])", r"_\1", outcome["code"]).lower()
    return Outcome(outcome["messages"], code, decoded(outcome["details"]), outcome["verbs"])


def channel_to(url):
    return grpc.insecure_channel(url.removeprefix("http://"), [("grpc.enable_http_proxy", 0)])


def grpcio(url, schema, method, request, headers, *, reflect=False, compression=None):
    with channel_to(url) as channel:
        if reflect:
            pool = descriptor_pool.DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
        else:
            pool = descriptor_pool.DescriptorPool()
            for file in descriptor_pb2.FileDescriptorSet.FromString(schema.read_bytes()).file:
                pool.Add(file)
        service, name = method.split("/")
        rpc = pool.FindServiceByName(service).methods_by_name[name]
        sent, answered = map(message_factory.GetMessageClass, (rpc.input_type, rpc.output_type))
        kind = channel.unary_stream if rpc.server_streaming else channel.unary_unary
        invoke = kind(f"/{method}", sent.SerializeToString, answered.FromString)

        outcome = Outcome([])
        try:
            answer = invoke(
                json_format.ParseDict(request, sent()),
                metadata=list(headers.items()),
                timeout=PATIENCE_SECONDS,
                compression=compression,
            )
            for message in answer if rpc.server_streaming else [answer]:
                outcome.messages.append(json_format.MessageToDict(message))
        except grpc.RpcError as error:
            outcome.code = error.code().name.lower()
            # This also checks that the details repeat the call's own code and message.
            if status := rpc_status.from_call(error):
                outcome.details = [(detail.TypeName(), detail.value) for detail in status.details]
        return outcome
