import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scoutOn } from '../support/library.js';
import { ROOT } from '../support/places.js';

test.each(JSON.parse(readFileSync(join(ROOT, 'fixtures/request-cases.json'), 'utf8')))(
  '$name',
  async ({ spec, call, expect: wanted }) => {
    const { api, send } = await scoutOn(spec);
    await send({ operation: 'op', ...call });
    const [{ method, path, search, headers, text }] = api.requests;
    const pairs = (encoded) => [...new URLSearchParams(encoded)].sort();
    expect({ method, path, query: pairs(search) }).toEqual({
      method: wanted.method,
      path: wanted.path,
      query: (wanted.query ?? []).toSorted(),
    });
    expect({ ...headers, 'content-type': headers['content-type']?.split(';')[0] }).toMatchObject(wanted.headers ?? {});
    if ('json' in wanted) expect(JSON.parse(text)).toEqual(wanted.json);
    else if ('form' in wanted) expect(pairs(text)).toEqual(wanted.form.toSorted());
    else expect(text).toBe(wanted.text ?? '');
  },
);
