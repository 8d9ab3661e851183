// Replaces `entities/decode` in the bundles. That module unpacks its table of names when it loads, which takes about
// 5 ms, and most starts never decode an entity. esbuild delays a bundled module until its `require` call runs.
export function decodeHTML(text) {
  return require('../../node_modules/entities/dist/decode.js').decodeHTML(text);
}
