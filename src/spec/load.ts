import { once } from '../base/collections.js';
import { decodeText } from '../base/decode.js';
import { formatCount } from '../base/text.js';
import { type BundleOptions, bundle } from './bundle.js';
import { applyOverlays, type Overlay } from './overlay.js';
import { parseDocument } from './parse.js';
import { parsePlainJson } from './parse-json.js';
import { recognise, refuseNonDocument } from './recognise.js';
import { referenceTargets } from './references.js';
import type { SourceContent } from './source.js';
import { BROKEN, Spec } from './spec.js';
import { upgradeSwagger2 } from './swagger2.js';

const MOST_REPORTED = 10;

export interface LoadOptions extends BundleOptions {
  overlays: readonly Overlay[];
}

export interface LoadedSpec {
  spec: Spec;
  /** Whether it came from these bytes alone. */
  isSelfContained: boolean;
  /** Those that it refers to, and that could not be loaded. */
  missingFiles: string[];
}

export async function loadSpec({ bytes, url: home, name }: SourceContent, options: LoadOptions): Promise<LoadedSpec> {
  const text = once(() => decodeText(bytes));
  const plain = parsePlainJson(bytes);
  if (plain === undefined) refuseNonDocument(text(), name);
  const { root, isSwagger2 } = recognise(plain ?? (await parseDocument(text(), name)), name, text);
  let targets = referenceTargets(root, name);
  const isSelfContained = targets.every((target) => target.startsWith('#'));
  const missingFiles = isSelfContained ? [] : await bundle(root, home, options);
  await applyOverlays(root, options.overlays, options.warn);
  if (!isSelfContained || options.overlays.length > 0) targets = referenceTargets(root, name);
  reportDangling(new Spec(root), targets, options.warn);
  return { spec: new Spec(isSwagger2 ? await upgradeSwagger2(root, name) : root, home), isSelfContained, missingFiles };
}

function reportDangling(spec: Spec, targets: string[], warn: (message: string) => void): void {
  const dangling = targets.filter((target) => Object(spec.lookup(target))[BROKEN]?.endsWith('leads nowhere'));
  for (const target of dangling.slice(0, MOST_REPORTED))
    warn(`The reference ${target} leads nowhere. What uses it is served without it.`);
  if (dangling.length > MOST_REPORTED)
    warn(
      `${formatCount(dangling.length - MOST_REPORTED, 'more reference')} lead nowhere. The validate command lists them.`,
    );
}
