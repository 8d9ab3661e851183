import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openShop } from '../support/shop.js';

const STAND_IN = /<write(\d+)\.(id|number|odd)>/g;
const WHOLE_STAND_IN = new RegExp(`^${STAND_IN.source}$`);
const ODD_PIECES = [...'aZ0 "\'\\/%&=+?#;,<>{}$é😀\n\t', '%2F', '$&', '\u202e'];

/** What the API answers to the write with this number. */
const resultOf = (write) => ({ id: `i ${write}/é`, number: write * 11, odd: `"&=%41\\$&+<${write}>` });

const textOf = (pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => `x${parts.join('')}x`);

/** The source of an expression that gives a text. `w(n)` is the result of one of the earlier writes. */
function expressionOf(pieces, fields) {
  const literal = textOf(pieces).map((text) => JSON.stringify(text));
  const standIn = fc.tuple(fc.nat(5), fc.constantFrom(...fields)).map(([index, field]) => `w(${index}).${field}`);
  const template = fc.tuple(literal, standIn, literal, standIn).map((parts) => `\`\${${parts.join('}${')}}\``);
  const joined = fc.tuple(literal, standIn).map((parts) => parts.join(' + '));
  return fc.oneof(literal, standIn, template, joined);
}

const text = expressionOf(ODD_PIECES, ['id', 'odd']);
const headerText = expressionOf([...'aZ0 "\\/%&=;,<>'], ['odd']);
const number = fc.oneof(
  fc.integer().map(String),
  fc.nat(5).map((index) => `w(${index}).number`),
);
const toObject = (fields) => `{${Object.entries(fields).map(([name, source]) => `'${name}': ${source}`)}}`;
const objectOf = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys }).map(toObject);

const params = objectOf({ id: text, q: text, 'X-Note': headerText }, ['id']);
const list = fc.array(fc.oneof(text, number), { maxLength: 3 }).map((items) => `[${items}]`);
const jsonBody = objectOf({ name: text, count: number, any: list, meta: objectOf({ 'a.b': text }) }, ['name']);
const formBody = objectOf({ name: text, count: number }, ['name']);
const write = fc.oneof(
  fc.tuple(params, jsonBody).map((args) => `'updateItem', ${args}`),
  fc.tuple(params, formBody).map((args) => `'postItem', ${args}`),
  objectOf({ id: text }, ['id']).map((args) => `'deleteItem', ${args}`),
);
const script = fc.array(write, { minLength: 1, maxLength: 4 }).map(
  (writes) => `
    const made = [await call('createItem', {}, {})];
    const w = (index) => made[index % made.length];
    ${writes.map((args) => `made.push(await call(${args}));`).join('\n')}`,
);

const encode = (value) => encodeURIComponent(value).replace(/[!'()*]/g, escape);
const encodeInForm = (value) => encode(value).replaceAll('%20', '+');
const fillText = (shown, escapeValue = String) =>
  shown.replace(STAND_IN, (_match, write, field) => escapeValue(resultOf(write)[field]));

function fillJson(_key, value) {
  if (typeof value !== 'string') return value;
  const [, write, field] = WHOLE_STAND_IN.exec(value) ?? [];
  return write ? resultOf(write)[field] : fillText(value);
}

function toExpected({ method, url, headers, body = '' }) {
  return {
    method,
    url: fillText(url, encode),
    note: headers['x-note'] && fillText(headers['x-note']),
    type: headers['content-type'],
    text: typeof body === 'string' ? fillText(body, encodeInForm) : JSON.stringify(body, fillJson),
  };
}

test('the requests that are sent are the requests that were previewed, with their stand-ins filled', async () => {
  const { api, plan, confirm, read } = await openShop((_request, _response, count) => resultOf(count));
  const toSent = ({ method, url, headers, text }) => ({
    method,
    url: api.url + url,
    note: headers['x-note'],
    type: headers['content-type'],
    text,
  });

  const property = fc.asyncProperty(script, async (code) => {
    api.requests.length = 0;
    const { confirmation } = await plan(code);
    const previewed = await read(confirmation.result);
    expect(api.requests).toEqual([]);
    expect(confirmation.summary).toMatch(/^[ -~]{1,399}$/);

    expect(await confirm(confirmation)).toMatchObject({ applied: previewed.length });
    expect(api.requests.map(toSent)).toEqual(previewed.map(toExpected));
  });
  await fc.assert(property, { seed: 13, numRuns: 40 });
});
