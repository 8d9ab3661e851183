import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { ReferencePolicy } from '../../src/spec/reference-policy.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'reference-policy-')));
mkdirSync(join(folder, 'api'));
writeFileSync(join(folder, 'private.json'), '{}');
symlinkSync(join(folder, 'private.json'), join(folder, 'api', 'link.json'));
afterAll(() => rmSync(folder, { recursive: true }));

const LOCAL = pathToFileURL(join(folder, 'api', 'spec.yaml'));
const REMOTE = new URL('https://example.com/v1/spec.yaml');

const check = (specUrl, ref, allowed = []) => new ReferencePolicy(specUrl, allowed).check(new URL(ref, specUrl));

test.each([
  ['schemas/pet.yml', LOCAL, []],
  ['../private.json', LOCAL, [folder]],
  ['/shared/pet.json', REMOTE, []],
  ['https://example.org/pet.json', REMOTE, ['https://example.org/']],
])('allows %s', async (ref, specUrl, allowed) => {
  await expect(check(specUrl, ref, allowed)).resolves.toBeUndefined();
});

test.each([
  ['../private.json', LOCAL, "outside the spec's folder"],
  ['link.json', LOCAL, "outside the spec's folder"],
  ['.secrets/keys.json', LOCAL, 'dotfiles are never loaded'],
  ['key.pem', LOCAL, 'only .json, .yaml and .yml files'],
  ['https://example.com/pet.json', LOCAL, '--allow-ref https://example.com'],
  ['http://example.com/pet.json', REMOTE, 'another origin'],
  ['https://example.com:8443/pet.json', REMOTE, 'another origin'],
  ['ftp://example.com/pet.json', REMOTE, 'only files and http(s) URLs'],
])('refuses %s', async (ref, specUrl, reason) => {
  await expect(check(specUrl, ref)).rejects.toThrow(reason);
});

test.each([REMOTE, undefined])('a spec from %s reads no file, even in an allowed folder', async (specUrl) => {
  await expect(check(specUrl, LOCAL.href, [folder])).rejects.toThrow('may not read local files');
});
