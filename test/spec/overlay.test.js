import { expect, test } from 'vitest';
import { readOverlay } from '../../src/spec/overlay.js';

const read = (overlay, actions) => readOverlay({ name: 'fix.yaml', document: { overlay, actions } });

test.each(['1.0.0', '1.0.7', '1.0', 1])('reads version %j', (version) => {
  expect(read(version, [{ target: '$', update: { a: 1 } }])).toEqual({
    name: 'fix.yaml',
    actions: [{ target: '$', update: { a: 1 }, remove: false }],
  });
});

test.each([
  ['1.1.0', [], 'not an OpenAPI Overlay 1.0 document'],
  ['1.0.0', undefined, 'not an OpenAPI Overlay 1.0 document'],
  ['1.0.0', [{ target: '$', remove: 'true' }], '"remove" of action 1 is neither true nor false'],
  ['1.0.0', [{ target: '$', remove: true }, { target: '$' }], 'action 2 is incomplete'],
  ['1.0.0', [{ update: {} }], 'action 1 is incomplete'],
])('refuses version %j with the actions %j', (version, actions, message) => {
  expect(() => read(version, actions)).toThrow(message);
});
