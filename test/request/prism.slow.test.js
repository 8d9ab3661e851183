import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '../support/api.js';
import { run, startProgram } from '../support/command.js';
import { folderWith } from '../support/files.js';
import { createScout, send } from '../support/library.js';
import { installed, SPECS } from '../support/places.js';
import { everyId } from '../support/walk.js';

test.each([
  ['GitHub', SPECS.github, ['--tag', 'issues,pulls,gists']],
  ['Twilio', SPECS.twilio, ['--path', '/**/Messages**,/**/Calls**']],
])("Prism accepts the requests made from %s's examples", { timeout: 300_000 }, async (_name, original, filters) => {
  const spec = join(folderWith(), 'spec.json');
  expect((await run(['export', original, ...filters, '--output', spec])).code).toBe(0);
  const port = String(await freePort());
  await startProgram(
    process.execPath,
    [
      installed('@stoplight/prism-cli/dist/index.js'),
      'mock',
      spec,
      '--host',
      '127.0.0.1',
      '--port',
      port,
      '--multiprocess=false',
    ],
    /Prism is listening/,
  );
  const scout = await createScout({ spec, baseUrl: `http://127.0.0.1:${port}`, basic: 'user:password' });
  const refused = [];
  const ids = everyId(scout);
  for (const operation of ids)
    await send(scout, { operation, ...scout.describe({ operation }).example }).catch((error) =>
      refused.push(`${operation}: ${error.message}`),
    );
  expect(refused).toEqual([]);
  expect(ids.length).toBeGreaterThanOrEqual(original === SPECS.github ? 100 : 20);
  // The judge does refuse a wrong request.
  const careless = await createScout({ spec, baseUrl: `http://127.0.0.1:${port}`, validate: false });
  const wrong = ids.find((operation) => scout.describe({ operation }).example.body);
  await expect(
    send(careless, { operation: wrong, ...scout.describe({ operation: wrong }).example, body: {} }),
  ).rejects.toThrow(/answered 4/);
});
