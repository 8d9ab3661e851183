import { once } from 'node:events';
import { createServer } from 'node:http';

/** Starts an API on loopback. `getJson` takes a request, and returns the text of the reply. */
export async function startApi(getJson) {
  const server = createServer((request, response) => {
    response.setHeader('content-type', 'application/json').end(getJson(request));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
