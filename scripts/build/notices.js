// The licences of the bundled packages require that their text is shipped with their code.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readManifest } from './packages.js';

const SEPARATOR = '='.repeat(80);
const LICENCE_FILE = /^(?:licen[cs]e|copying)/i;
/** Section 4(d) of the Apache License requires that a NOTICE file is passed on too. */
const NOTICE_FILE = /^(?:notice|third[-_]?party)/i;
/** A path up to the end of its last `node_modules/name` or `node_modules/@scope/name`. */
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
/**
 * The comment that a bundler puts before the code of a package that it has inlined. The MCP SDKs have
 * `//#region ../node_modules/name/file.js`, and esbuild writes the same without `#region`.
 */
const INLINED_PACKAGE = /^\s*\/\/(?:#region)? \S*node_modules\/((?:@[^/\s]+\/)?[^/\s]+)\/\S+$/gm;
/** A block comment that starts a line. */
const BLOCK_COMMENT = /^\/\*[\s\S]*?\*\//gm;
/** The first words of the MIT, ISC and BSD licences. json-p3 has the licence of inlined code in a comment. */
const LICENCE_WORDS = /Permission is hereby granted|Permission to use, copy|Redistribution and use in source/;

/** Fails if the licence of a bundled package cannot be found. */
export function writeNotices(chunks) {
  const packages = findBundledPackages(chunks);
  const notices = packages.map((bundled) => formatNotice(bundled, packages));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', [...new Set(notices)].sort().join('\n'));
}

function findBundledPackages(chunks) {
  const packages = new Map();
  const addPackage = (folder) => {
    if (!packages.has(folder)) packages.set(folder, { folder, manifest: readManifest(folder), comments: new Set() });
    return packages.get(folder);
  };

  for (const source of new Set(chunks.flatMap((chunk) => chunk.sources))) {
    const folder = PACKAGE_FOLDER.exec(source)?.[0];
    if (!folder) continue;

    const { comments } = addPackage(folder);
    const code = readFileSync(source, 'utf8');
    for (const [comment] of code.matchAll(BLOCK_COMMENT)) {
      if (LICENCE_WORDS.test(comment)) comments.add(comment);
    }
    for (const [, name] of code.matchAll(INLINED_PACKAGE)) {
      addPackage(findInstalledCopy(name, source));
    }
  }
  return [...packages.values()];
}

/** Inlined code comes without its licence file, so the file is taken from an installed copy of the package. */
function findInstalledCopy(name, source) {
  const folder = `node_modules/${name}`;
  if (!existsSync(folder)) {
    throw new Error(`${source} holds code of ${name}. Add ${name} as a devDependency, so that its licence is found.`);
  }
  return folder;
}

function formatNotice(bundled, packages) {
  const texts = [
    ...findLicences(bundled, packages),
    ...readMatchingFiles(bundled.folder, NOTICE_FILE),
    ...bundled.comments,
  ];
  return `${SEPARATOR}\nPackage: ${bundled.manifest.name}\n\n${texts.join('\n\n')}\n`;
}

/**
 * proxy-agent-negotiate is published without a licence file. Such a package gets the text of another bundled package
 * that has the same repository and declares the same licence.
 */
function findLicences(bundled, packages) {
  const siblings = packages.filter(({ manifest }) => isSibling(manifest, bundled.manifest));
  for (const { folder } of [bundled, ...siblings]) {
    const licences = readMatchingFiles(folder, LICENCE_FILE);
    if (licences.length > 0) return licences;
  }
  throw new Error(`${bundled.folder} has no licence file, so it cannot be bundled.`);
}

function isSibling(first, second) {
  const repository = first.repository?.url;
  if (!repository || !first.license) return false;
  return repository === second.repository?.url && first.license === second.license;
}

function readMatchingFiles(folder, pattern) {
  const files = readdirSync(folder, { withFileTypes: true }).filter((file) => file.isFile() && pattern.test(file.name));
  return files.map(({ name }) => readFileSync(join(folder, name), 'utf8').trim());
}
