import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { scoutOn } from '../support/library.js';
import { NOTES } from '../support/specs.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

test.each([301, 302, 303, 307, 308])('a write is not sent on after a %i', async (status) => {
  const { api, send } = await scoutOn(NOTES, () => reply(status, undefined, { location: '/elsewhere' }));
  expect(JSON.stringify(await send(WRITE).catch((error) => error))).toContain('/elsewhere');
  expect(api.routes()).toEqual(['POST /notes']);
});
