import fc from 'fast-check';
import MiniSearch from 'minisearch';
import { expect, test } from 'vitest';
import { createPostings, LazyInvertedIndex } from '../../src/search/inverted-index.js';

const FIELDS = ['lastSegment', 'name', 'text'];

test('postings number each field of each document', () => {
  const documents = [
    { lastSegment: ['pet'], name: ['pet', 'list'], text: [] },
    { lastSegment: [], name: ['shop'], text: ['pet'] },
  ];
  expect(createPostings(documents)).toEqual({
    places: [
      ['pet', [0, 1, 5]],
      ['list', [1]],
      ['shop', [4]],
    ],
    lengths: [1, 2, 0, 0, 1, 1],
  });
});

// The lazy index writes to MiniSearch's protected fields, so this test fails if an update changes their meaning.
test('the lazy index gives the same scores as a MiniSearch index that is filled in the usual way', () => {
  const anyTerms = fc.subarray(['pet', 'shop', 'tag', 'user', 'order'], { minLength: 1 });
  const anyDocuments = fc.array(fc.record({ lastSegment: anyTerms, name: anyTerms, text: anyTerms }), { minLength: 1 });
  const toScores = (results) => Object.fromEntries(results.map(({ id, score }) => [id, score]));

  fc.assert(
    fc.property(anyDocuments, anyTerms, (documents, queryTerms) => {
      const reference = new MiniSearch({ fields: FIELDS });
      for (const [id, { lastSegment, name, text }] of documents.entries()) {
        reference.add({ id, lastSegment: lastSegment.join(' '), name: name.join(' '), text: text.join(' ') });
      }
      const expected = toScores(reference.search(queryTerms.join(' ')));

      const actual = toScores(new LazyInvertedIndex(createPostings(documents)).searchTerms(queryTerms, {}));

      expect(Object.keys(actual)).toEqual(Object.keys(expected));
      for (const id of Object.keys(expected)) expect(actual[id]).toBeCloseTo(expected[id], 8);
    }),
  );
});
