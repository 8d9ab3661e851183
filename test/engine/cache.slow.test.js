import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.js';
import { createScout } from '../support/library.js';
import { SPECS } from '../support/places.js';
import { labelled } from '../support/search-sets.js';
import { everyId } from '../support/walk.js';

test('a start from the cache answers exactly as the first did, and leaves the file alone', async () => {
  const cacheDir = folderWith();
  const answers = async () => {
    const scout = await createScout({ spec: SPECS.stripe, cacheDir });
    const results = [
      ...labelled('stripe').map(({ query }) => scout.search({ query })),
      ...everyId(scout).map((operation) => scout.describe({ operation })),
    ];
    return { results, files: readdirSync(cacheDir).map((name) => statSync(join(cacheDir, name)).ino) };
  };
  const first = await answers();
  expect(first.files).toHaveLength(1);
  expect(await answers()).toEqual(first);
});
