import { describe, expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { NOTES } from '../support/specs.js';

describe('call', () => {
  test('takes parameters and fields as name=value, and prints the data', async () => {
    const api = await startApi(({ path }) => (path.endsWith('404') ? reply(404, { message: 'Gone' }) : { id: 1 }));
    const call = (...args) => run(['call', fileWith(NOTES), ...args, '--base-url', api.url]);
    expect(await call('replaceNote', 'id=a=b', 'text=Hi', '--yes', '--select', 'id')).toMatchObject({
      code: 0,
      stdout: '1\n',
    });
    await call('createNote', '--body', `@${fileWith('\ufeff{"text": "é"}')}`, '--yes');
    expect(api.requests.map(({ url, text }) => [url, text])).toEqual([
      ['/notes/a%3Db', '{"text":"Hi"}'],
      ['/notes', '{"text": "é"}'],
    ]);
    expect(await call('getNote', 'id=404')).toMatchObject({ code: 1, stderr: expect.stringContaining('404: Gone') });
  });

  test('sends no write without --yes or a terminal, whatever the variables say', async () => {
    const api = await startApi();
    const env = { OPENAPI_SCOUT_YES: '1', OPENAPI_SCOUT_CONFIRM: 'off' };
    const { code, stderr } = await run(['call', fileWith(NOTES), 'deleteNote', 'id=1', '--base-url', api.url], {
      env,
      input: 'y\n',
    });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/DELETE http.*--yes/s)]);
    expect(api.requests).toEqual([]);
  });
});
