import { realpath } from 'node:fs/promises';
import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasHiddenSegment, isInside, isWebUrl, parseUrl } from '../base/paths.js';

/** Where the references of one spec may lead: its own folder tree or origin, and what the user allowed. */
export class ReferencePolicy {
  constructor(
    private readonly home: URL | undefined,
    private readonly allowed: readonly string[],
  ) {}

  /** Throws the reason why the target may not be loaded. */
  async check(target: URL): Promise<void> {
    const refusal = await this.refusal(target);
    if (refusal) throw new Error(refusal);
  }

  private async refusal(target: URL): Promise<string | undefined> {
    if (target.protocol === 'file:') return this.fileRefusal(fileURLToPath(target));
    if (!isWebUrl(target.href)) return 'only files and http(s) URLs are loaded';
    const origins = [this.home, ...this.allowed.filter(isWebUrl).map((url) => parseUrl(url))].map((url) => url?.origin);
    return origins.includes(target.origin)
      ? undefined
      : `it is on another origin; allow it with --allow-ref ${target.origin}`;
  }

  private async fileRefusal(path: string): Promise<string | undefined> {
    if (this.home?.protocol !== 'file:') return 'a spec that is not a local file reads no local file';
    const followLinks = (place: string) => realpath(place).catch(() => place);
    const folders = [dirname(fileURLToPath(this.home)), ...this.allowed.filter((place) => !isWebUrl(place))];
    const real = await followLinks(path);
    const folder = (await Promise.all(folders.map(followLinks))).find((candidate) => isInside(candidate, real));
    if (folder === undefined) return `it is outside the spec's folder; allow it with --allow-ref ${dirname(real)}`;
    if (hasHiddenSegment(relative(folder, real))) return 'dotfiles are never loaded';
    return /\.(?:jsonc?|ya?ml)$/i.test(real) ? undefined : 'only .json, .yaml and .yml files are loaded';
  }
}
