// Makes the one call described on standard input with connect-web, and prints what came back.

import { readFileSync } from "node:fs";
import { createFileRegistry, fromBinary, fromJson, toJson } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createConnectTransport, createGrpcWebTransport } from "@connectrpc/connect-web";

const call = JSON.parse(readFileSync(0, "utf8"));
const outcome = { messages: [], code: "Ok", details: [], verbs: [] };

const options = {
  baseUrl: call.url,
  fetch: (url, init) => {
    outcome.verbs.push(init.method);
    return fetch(url, init);
  },
};
const transport = {
  json: () => createConnectTransport(options),
  binary: () => createConnectTransport({ ...options, useBinaryFormat: true }),
  "json-get": () => createConnectTransport({ ...options, useHttpGet: true }),
  "binary-get": () =>
    createConnectTransport({ ...options, useHttpGet: true, useBinaryFormat: true }),
  grpcweb: () => createGrpcWebTransport(options),
}[call.transport]();

const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(call.schema)));
const [serviceName, methodName] = call.method.split("/");
const service = registry.getService(serviceName);
const method = service.methods.find(({ name }) => name === methodName);
const invoke = createClient(service, transport)[method.localName];

try {
  const answer = invoke(fromJson(method.input, call.request), { headers: call.headers });
  for await (const message of method.methodKind === "unary" ? [answer] : answer) {
    outcome.messages.push(toJson(method.output, message));
  }
} catch (error) {
  if (!(error instanceof ConnectError)) throw error;
  outcome.code = Code[error.code];
  outcome.details = error.details.map(({ type, value }) => ({
    type,
    value: Buffer.from(value).toString("base64"),
  }));
}
console.log(JSON.stringify(outcome));
