import { addToGroup, groupBy, once, unique } from '../base/collections.js';
import { asArray, asObject } from '../base/json.js';
import type { Spec } from '../spec/spec.js';
import type { CatalogEntry } from './entries.js';

/** About three pages of a listing. */
const MOST_UNDIVIDED = 120;
const SMALLEST_SUBGROUP = 4;
const MOST_TAGS = 150;

export interface Group {
  name: string;
  /** Every operation in it, at any depth. */
  entries: CatalogEntry[];
  /** Its sub-groups, and the operations that are in none of them. */
  contents: () => { groups: Group[]; operations: CatalogEntry[] };
}

/** An operation, and the fixed segments of its path that no group has used yet. */
interface Member {
  entry: CatalogEntry;
  segments: string[];
  /** The nested tags that it is still to be sorted by. */
  subTags?: string[];
}

/** Tag Object: the `parent` of each nested tag. */
export function tagParents({ root }: Spec): Map<string, string> {
  const nested = asArray(root.tags)
    .map(asObject)
    .filter(({ parent }) => typeof parent === 'string');
  return new Map(nested.map(({ name, parent }) => [String(name), String(parent)]));
}

/** A tag after its ancestors, the outermost first. */
export function lineage(tag: string, parents: ReadonlyMap<string, string>): string[] {
  const line = [tag];
  for (let parent = parents.get(tag); parent !== undefined && !line.includes(parent); parent = parents.get(parent))
    line.unshift(parent);
  return line;
}

export function topGroups(entries: readonly CatalogEntry[], parents: ReadonlyMap<string, string>): Group[] {
  const members = withoutCommonPrefix(entries.map((entry) => ({ entry, segments: fixedSegments(entry.path) })));
  const tagged = entries.filter((entry) => entry.tags.length > 0);
  const tagCount = unique(tagged.flatMap((entry) => entry.tags)).length;
  const useTags = tagged.length >= entries.length / 2 && tagCount <= MOST_TAGS;
  const groups = new Map<string, Member[]>();
  for (const member of members) {
    const tags =
      useTags || member.entry.isWorkflow
        ? unique(member.entry.tags.map((tag) => tag.trim().slice(0, 200))).filter(Boolean)
        : [];
    for (const [top = '', ...subTags] of tags.map((tag) => lineage(tag, parents)))
      addToGroup(groups, top, subTags.length > 0 ? { ...member, subTags } : member);
    if (tags.length === 0) addToGroup(groups, member.segments[0] ?? 'root', advance(member));
  }
  return sorted([...groups].map(([name, inside]) => groupOf(name, inside)));
}

function fixedSegments(path: string): string[] {
  return path.match(/(?<=^|[/#?])[^/#?({]+/g) ?? [];
}

function advance({ entry, segments }: Member): Member {
  return { entry, segments: segments.slice(1) };
}

/** The first segment that more than `share` of the members have, with those members. */
function dominant(members: Member[], share: number): [string | undefined, Member[]] | undefined {
  const leading = groupBy(members, (member) => member.segments[0]);
  return [...leading].find(([segment, led]) => segment !== undefined && led.length > members.length * share);
}

function without(members: Member[], segment: string | undefined): Member[] {
  return members.map((member) => (member.segments[0] === segment ? advance(member) : member));
}

/** Drops `v1` and `rest/api/3`: segments that lead most paths and never name a resource. */
function withoutCommonPrefix(members: Member[]): Member[] {
  const [segment, led] = dominant(members, 0.5) ?? [];
  const isPrefix = led && led.filter((member) => member.segments.length === 1).length <= led.length / 100;
  return isPrefix ? withoutCommonPrefix(without(members, segment)) : members;
}

function groupOf(name: string, members: Member[]): Group {
  return {
    name,
    entries: unique(members.map((member) => member.entry)),
    contents: once(() => divideByTags(name, members)),
  };
}

function divideByTags(name: string, members: Member[]): ReturnType<Group['contents']> {
  const byTag = groupBy(members, (member) => member.subTags?.[0]);
  const { groups, operations } = divide(name, byTag.get(undefined) ?? []);
  byTag.delete(undefined);
  const nested = [...byTag].map(([tag, led]) =>
    groupOf(
      `${name}/${tag}`,
      led.map((member) => ({ ...member, subTags: member.subTags?.slice(1) })),
    ),
  );
  return { groups: [...sorted(nested), ...groups], operations };
}

function divide(name: string, members: Member[]): ReturnType<Group['contents']> {
  if (members.length <= MOST_UNDIVIDED) return { groups: [], operations: members.map((member) => member.entry) };
  // A sub-group that holds nearly everything is only one more step to take.
  const [skipped] = dominant(members, 0.7) ?? [];
  if (skipped !== undefined) return divide(name, without(members, skipped));
  const groups: Group[] = [];
  const operations: CatalogEntry[] = [];
  for (const [segment, led] of groupBy(members, (member) => member.segments[0])) {
    if (segment !== undefined && led.length >= SMALLEST_SUBGROUP)
      groups.push(groupOf(`${name}/${segment}`, led.map(advance)));
    else operations.push(...led.map((member) => member.entry));
  }
  return { groups: sorted(groups), operations };
}

function sorted(groups: Group[]): Group[] {
  return groups.sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
}

/** The group of that name; failing that, the groups that were looked at on the way. */
export function findGroup(groups: Group[], name: string): { group?: Group; seen: Group[] } {
  const wanted = name.trim().toLowerCase();
  const group =
    groups.find((candidate) => candidate.name === name) ??
    groups.find((candidate) => candidate.name.toLowerCase() === wanted);
  if (group) return { group, seen: groups };
  const parents = groups.filter((candidate) => wanted.startsWith(`${candidate.name.toLowerCase()}/`));
  const children = parents.flatMap((parent) => parent.contents().groups);
  return children.length > 0 ? findGroup(children, name) : { seen: parents.length > 0 ? parents : groups };
}
