import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack, unpack } from '../../src/spec/packed.js';

test('any document survives packing, with its layout stored as JSON', () => {
  const section = fc.oneof(fc.jsonValue(), fc.dictionary(fc.string(), fc.jsonValue()));
  fc.assert(
    fc.property(fc.record({ info: section, paths: section, components: section }), (document) => {
      const { bytes, layout } = pack(document);
      const unpacked = unpack(bytes, JSON.parse(JSON.stringify(layout)));
      expect(JSON.stringify(unpacked)).toBe(JSON.stringify(document));
    }),
  );
});

test('reading one schema does not read the block of another', () => {
  const schemas = { Big: { description: 'é'.repeat(200_000) }, Small: { type: 'string' } };
  const { bytes, layout } = pack({ components: { schemas } });
  bytes.fill(0xff, 0, layout.ends[0]);

  const unpacked = unpack(bytes, layout).components.schemas;
  expect(unpacked.Small).toEqual({ type: 'string' });
  expect(() => unpacked.Big).toThrow();
});

test('a piece is the same object each time that it is read', () => {
  const { bytes, layout } = pack({ paths: { '/a': { get: {} } } });
  const document = unpack(bytes, layout);
  const first = document.paths['/a'];
  expect(document.paths['/a']).toBe(first);
});
