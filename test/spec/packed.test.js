import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packDocument, unpackDocument } from '../../src/spec/packed.js';

test('any document survives packing, with its layout stored as JSON', () => {
  const section = fc.oneof(fc.jsonValue(), fc.dictionary(fc.string(), fc.jsonValue()));
  fc.assert(
    fc.property(fc.record({ info: section, paths: section, components: section }), (document) => {
      const { bytes, layout } = packDocument(document);
      const unpacked = unpackDocument(bytes, JSON.parse(JSON.stringify(layout)));
      expect(JSON.stringify(unpacked)).toBe(JSON.stringify(document));
    }),
  );
});

test('reading one schema does not read the block of another', () => {
  const schemas = { Big: { description: 'é'.repeat(200_000) }, Small: { type: 'string' } };
  const { bytes, layout } = packDocument({ components: { schemas } });
  bytes.fill(0xff, 0, layout.ends[0]);

  const unpacked = unpackDocument(bytes, layout).components.schemas;
  expect(unpacked.Small).toEqual({ type: 'string' });
  expect(() => unpacked.Big).toThrow();
});

test('a piece is the same object each time that it is read', () => {
  const { bytes, layout } = packDocument({ paths: { '/a': { get: {} } } });
  const document = unpackDocument(bytes, layout);
  const first = document.paths['/a'];
  expect(document.paths['/a']).toBe(first);
});
