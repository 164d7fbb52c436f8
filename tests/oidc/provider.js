// An OpenID provider on a free loopback port. It prints its issuer, replaces its signing key for
// each line of input, and ends when the input does.
import { createInterface } from 'node:readline';
import { OAuth2Server } from 'oauth2-mock-server';

const server = new OAuth2Server();
await server.issuer.keys.generate('RS256', { kid: 'first' });
await server.start(0, '127.0.0.1');
server.issuer.url = `http://127.0.0.1:${server.address().port}`;
console.log(server.issuer.url);

for await (const kid of createInterface({ input: process.stdin })) {
  // The key store cannot remove a key, so a new store stands in for it.
  const { keys } = new OAuth2Server().issuer;
  await keys.generate('ES256', { kid });
  server.issuer.keys.get = keys.get.bind(keys);
  server.issuer.keys.toJSON = keys.toJSON.bind(keys);
  console.log(kid);
}
process.exit();
