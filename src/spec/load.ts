import { decodeText } from '../base/decode.js';
import { isWebUrl } from '../base/paths.js';
import { type BundleOptions, bundle, hasOutsideReferences } from './bundle.js';
import { parseDocument } from './parse.js';
import { recognise, refuseNonDocument } from './recognise.js';
import { readLocation, type Source } from './source.js';
import { Spec } from './spec.js';
import { upgradeSwagger2 } from './swagger2.js';

export type LoadOptions = BundleOptions;

export async function loadSpec(source: Source, options: LoadOptions): Promise<Spec> {
  const { name } = source;
  let text = source.kind === 'text' ? source.text : undefined;
  let home: URL | undefined;
  if (source.kind === 'located') {
    const read = await readLocation(source.location, name, options.fetcher);
    text = decodeText(read.bytes);
    home = read.url;
  }
  if (text !== undefined) refuseNonDocument(text, name);
  // A caller's object is copied, because bundling rewrites references.
  const document = source.kind === 'object' ? structuredClone(source.document) : await parseDocument(text ?? '', name);
  const { root, isSwagger2 } = recognise(document, name, text);
  if (hasOutsideReferences(root, text)) await bundle(root, home, options);
  const url = home && isWebUrl(home.href) ? `${home.origin}${home.pathname}` : undefined;
  return new Spec(isSwagger2 ? await upgradeSwagger2(root, name) : root, url);
}
