// Serves oidc-provider on loopback with PKCE required, and prints its issuer. The argument is its
// one client, as JSON. Each line of input is one more redirect URI of that client's. Anyone can log
// in, as <name>@example.com.

import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;

const keys = [
  generateKeyPairSync("rsa", { modulusLength: 2048 }),
  generateKeyPairSync("ec", { namedCurve: "P-256" }),
].map(({ privateKey }) => privateKey.export({ format: "jwk" }));

const client = { ...JSON.parse(process.argv[2]), redirect_uris: [`${issuer}/unused`] };
const provider = new Provider(issuer, {
  clients: [client],
  jwks: { keys },
  pkce: { required: () => true },
  claims: { openid: ["sub"], email: ["email", "email_verified"], profile: ["name"] },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({ sub, name: sub, email: `${sub}@example.com`, email_verified: true }),
  }),
});
server.on("request", provider.callback());
console.log(`issuer ${issuer}`);

for await (const uri of createInterface({ input: process.stdin })) {
  (await provider.Client.find(client.client_id)).redirectUris.push(uri);
  console.log(`registered ${uri}`);
}
