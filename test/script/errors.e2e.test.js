import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { scriptsOn } from '../support/run-script.js';
import { NOTES } from '../support/specs.js';

const handler = ({ path }) =>
  path === '/notes/gone' ? reply(404, { message: 'No such note', why: 'old' }) : { id: 1 };

test("a failed call gives the line, the operation, the status, the API's message and the logs", async () => {
  const { fail } = await scriptsOn(NOTES, handler);
  const code = `console.log('start');
    const get = (id) => call('getNote', { id });
    await Promise.all(['1', 'gone'].map(get));`;
  expect(await fail(code)).toMatchObject({
    code: 'upstream_error',
    message: 'Line 2: getNote: The API answered 404: No such note',
    details: { line: 2, operation: 'getNote', status: 404, logs: ['start'] },
  });
});

test('a script can catch a failed call', async () => {
  const { run } = await scriptsOn(NOTES, handler);
  const code = `try { await call('getNote', { id: 'gone' }) }
    catch (e) { return [e instanceof Error, e.code, e.status, e.data.why] }`;
  expect(await run(code)).toEqual({ data: [true, 'upstream_error', 404, 'old'] });
});

test.each([
  ["call('getNot', { id: '1' })", 'unknown_operation', 'Did you mean getNote?'],
  ["all('listNotes', { pge: 1 })", 'invalid_arguments', 'params.pge is not a known parameter. Did you mean page?'],
  [
    "call('listNotes', {}, null, { replyy: true })",
    'invalid_arguments',
    'replyy is not an option. Did you mean reply?',
  ],
  ["call('listNotes', {}, null, { params: {} })", 'invalid_arguments', 'params is not an option.'],
  ["all('listNotes', {}, null, { reply: true })", 'invalid_arguments', 'reply is not an option.'],
  ["call('listNotes', {}, { reply: true })", 'invalid_arguments', 'The options are the fourth argument'],
  ["call({ operation: 'listNotes' })", 'invalid_arguments', 'Write call(operation, params, body, options).'],
  ["all('createNote', {}, { text: 'a' })", 'invalid_arguments', 'It is a write, so all() cannot page through it.'],
  ["call('listNotes', { page: 0 / 0 })", 'script_error', 'An argument is NaN'],
  ["call('getNote', { id: 9007199254740993 })", 'invalid_arguments', 'Pass it as a string.'],
  ["kept('res_none')", 'unknown_result', 'There is no such result.'],
])('%s is refused with advice', async (call, code, advice) => {
  const { api, fail } = await scriptsOn(NOTES);
  const failure = await fail(`\nawait ${call}`);
  expect(failure).toMatchObject({ code, details: { line: 2 } });
  expect(`${failure.message} ${failure.hint}`).toContain(advice);
  expect(api.requests).toEqual([]);
});

const UNMATCHED = 'SyntaxError: the code is not complete at its end, or its brackets do not match.';

test.each([
  ['const a = 1;\nconst b = ;\nreturn a', "Line 2: SyntaxError: unexpected token in expression: ';', at: const b = ;"],
  ['async () => {\n\nlet b = ;\n}', "Line 3: SyntaxError: unexpected token in expression: ';', at: let b = ;"],
  ['if (true) {\nreturn 1\n', `Line 2: ${UNMATCHED}`],
  ['return 1 }', `Line 1: ${UNMATCHED}`],
  ['```js\nconst a = null;\na.b\n```', "Line 3: TypeError: cannot read property 'b' of null"],
  ['const page = {};\nreturn page.map(String)', 'Line 2: TypeError: not a function, at: return page.map(String)'],
  ['\nthrow new Error("Odd")', 'Line 2: Error: Odd'],
  ['throw { a: 1 }', 'The script threw {"a":1}'],
  ['const a = {}; a.a = a; throw a', 'The script threw (circular reference)'],
  ['return { a: Promise.resolve(1) }', 'TypeError: A promise was used as a value. Put await before it.'],
  ["atob('/w==')", 'Line 1: TypeError: atob was given base64 of bytes that are not UTF-8 text.'],
  ["JSON.stringify = () => '{'; return 1", 'The script replaced JSON.stringify, which it needs.'],
])('%j fails as "%s"', async (code, message) => {
  const { fail } = await scriptsOn(NOTES);
  expect(await fail(code)).toMatchObject({ code: 'script_error', message });
});

test.each([
  "async function main() { await call('deleteNote', { id: '1' }); null.a }\nmain();",
  "['1', '2'].forEach(async (id) => { await call('deleteNote', { id }); null.a })",
])('an error in a function that is not awaited leaves no plan: %j', async (code) => {
  const { fail } = await scriptsOn(NOTES);
  expect((await fail(code)).message).toBe("Line 1: TypeError: cannot read property 'a' of null");
});

test.each([
  ["await call('getNote', { id: '1' })", 'The script returned nothing. Use return.'],
  ["return call('getNote', { id: '1' }).id", expect.stringContaining('without waiting for 1 call')],
  ['return null', undefined],
])('%j has no data, and says why if that is a mistake', async (code, note) => {
  const { run } = await scriptsOn(NOTES);
  expect(await run(code)).toEqual({ data: null, note });
});

test.each([
  ["return made.ok ? 'yes' : 'no'", true],
  ["if (made.owner.id === 1) return 'mine'; return made.owner.id", true],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the script has a template literal.
  ['return [made.owner.id, `#${made.id}`, made.id.toString(), made]', false],
  ["const { id } = made; await call('deleteNote', { id })", false],
])("%j gets a note on testing a write's result: %s", async (code, hasNote) => {
  const { run } = await scriptsOn(NOTES);
  const { note = '' } = await run(`const made = await call('createNote', {}, { text: 'a' });\n${code}`);
  expect(note.startsWith("Line 2: A field of a write's result was not passed on.")).toBe(hasNote);
});
