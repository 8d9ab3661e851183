import { once } from '../base/collections.js';
import { decodeText } from '../base/decode.js';
import { asString, getOwn } from '../base/json.js';
import { formatCount } from '../base/text.js';
import { bundleSpec } from './bundle.js';
import type { ExternalFileOptions } from './external-files.js';
import type { Overlay } from './overlay.js';
import { applyOverlays } from './overlay-apply.js';
import { parseDocument } from './parse.js';
import { parsePlainJson } from './parse-json.js';
import { type RecognizedSpec, recognizeSpec, refuseNonDocument } from './recognize.js';
import { findReferenceTargets, isLocalReference } from './references.js';
import type { SourceContent } from './source.js';
import { BROKEN_REF_KEY, Spec } from './spec.js';
import { upgradeSwagger2 } from './swagger2.js';

const MAX_REPORTED_REFERENCES = 10;

export interface LoadSpecOptions extends ExternalFileOptions {
  overlays: readonly Overlay[];
}

export interface LoadedSpec {
  spec: Spec;
  /** True if the spec refers to no other file. */
  isSelfContained: boolean;
  /** The paths and URLs that the spec refers to but that could not be loaded. */
  missingFiles: string[];
}

/** Turns the bytes of a spec into one OpenAPI 3 document: parses, bundles, applies overlays, and upgrades Swagger 2.0. */
export async function loadSpec(content: SourceContent, options: LoadSpecOptions): Promise<LoadedSpec> {
  const { name, url } = content;
  const { root, isSwagger2 } = await parseSpec(content);

  const originalTargets = findReferenceTargets(root, name);
  const isSelfContained = originalTargets.every(isLocalReference);
  const missingFiles = isSelfContained ? [] : await bundleSpec(root, url, options);

  await applyOverlays(root, options.overlays, options.warn);

  const isUnchanged = isSelfContained && options.overlays.length === 0;
  const targets = isUnchanged ? originalTargets : findReferenceTargets(root, name);
  warnAboutMissingTargets(new Spec(root), targets, options.warn);

  const openApi3Root = isSwagger2 ? await upgradeSwagger2(root, name) : root;
  return { spec: new Spec(openApi3Root, url), isSelfContained, missingFiles };
}

async function parseSpec({ bytes, name }: SourceContent): Promise<RecognizedSpec> {
  // Well-formed JSON is decoded to text only if an error needs a line number.
  const getText = once(() => decodeText(bytes));

  let document = parsePlainJson(bytes);
  if (document === undefined) {
    refuseNonDocument(getText(), name);
    document = await parseDocument(getText(), name);
  }
  return recognizeSpec(document, name, getText);
}

function warnAboutMissingTargets(spec: Spec, targets: string[], warn: (message: string) => void): void {
  const missingTargets = targets.filter((target) => isMissingTarget(spec, target));
  for (const target of missingTargets.slice(0, MAX_REPORTED_REFERENCES)) {
    warn(`The reference ${target} leads nowhere. Whatever uses it is served without it.`);
  }

  const unreportedCount = missingTargets.length - MAX_REPORTED_REFERENCES;
  if (unreportedCount > 0) {
    warn(`${formatCount(unreportedCount, 'more reference')} lead nowhere. The validate command lists them.`);
  }
}

/** A target that is broken for another reason, such as a missing file, does not count. */
function isMissingTarget(spec: Spec, ref: string): boolean {
  const reason = asString(getOwn(spec.lookup(ref), BROKEN_REF_KEY));
  return reason?.endsWith('leads nowhere') === true;
}
