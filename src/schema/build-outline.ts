import { unique } from '../base/collections.js';
import { toPlainText } from '../base/plain-text.js';
import { takeSentences } from '../base/text.js';
import { joinFieldPath } from './field-path.js';
import type { MemberRange, Outline, OutlineField, OutlineLimits, SchemaDirection } from './outline.js';
import type { Shape } from './shape.js';

export interface OutlineOptions {
  path: string;
  direction: SchemaDirection;
  limits: OutlineLimits;
  /** Shows exactly these top-level members or allowed values, whatever the limits are. */
  range?: MemberRange;
}

export interface OutlineResult {
  outline: Outline;
  foldedPaths: string[];
  /** How many top-level members or allowed values the schema has, shown or not. */
  memberCount: number;
}

/** Where in the schema the builder is. */
interface Position {
  path: string;
  /** The path to report if the whole shape is folded. For an alternative, this is usually the path of its union. */
  foldPath: string;
  isRoot: boolean;
  remainingDepth: number;
  /** The identities of the enclosing shapes, to detect recursion. */
  ancestors: readonly unknown[];
  /** How many unions and arrays were entered since the last field. */
  wrapperCount: number;
}

interface FieldMember {
  kind: 'field';
  name: string;
  isRequired: boolean;
  shape: Shape;
}

interface NumberedMember {
  kind: 'alternative' | 'tupleItem';
  /** Its number in a path, such as 2 for `body#2`. */
  number: number;
  shape: Shape;
}

type Member = FieldMember | NumberedMember;

/** An outline with more nodes than this cannot fit in any result. */
const MAX_NODES = 1500;
const MAX_WRAPPERS = 5;
/** Only the start of a description is converted to plain text, because only the start can be shown. */
const MAX_DESCRIPTION_SOURCE_CHARS = 2000;
/** The values of a map are still shown this many levels past the depth limit. */
const EXTRA_MAP_DEPTH = 2;
/** A response with at most this many fields is taken to be an envelope around its lists. */
const MAX_RESPONSE_ENVELOPE_FIELDS = 8;
/** A request with at most this many fields is taken to be an envelope around its objects. */
const MAX_REQUEST_ENVELOPE_FIELDS = 2;

/** An object, a union and an array are each identified by the value of one of these keywords. */
const IDENTITY_KEYWORDS = ['properties', 'oneOf', 'anyOf', 'items'];

class TooManyNodesError extends Error {}

/** Chooses what to show of a schema. Returns undefined if the outline would be too large for any result. */
export function buildOutline(shape: Shape, options: OutlineOptions): OutlineResult | undefined {
  const builder = new OutlineBuilder(options);
  const root: Position = {
    path: options.path,
    foldPath: options.path,
    isRoot: true,
    remainingDepth: options.limits.maxDepth,
    ancestors: [],
    wrapperCount: 0,
  };

  try {
    const outline = builder.build(shape, root);
    return { outline, foldedPaths: [...builder.foldedPaths], memberCount: builder.rootMemberCount };
  } catch (error) {
    if (error instanceof TooManyNodesError) return undefined;
    throw error;
  }
}

class OutlineBuilder {
  readonly foldedPaths = new Set<string>();
  rootMemberCount = 0;
  private nodeCount = 0;

  constructor(private readonly options: OutlineOptions) {}

  build(shape: Shape, position: Position): Outline {
    this.nodeCount++;
    if (this.nodeCount > MAX_NODES) throw new TooManyNodesError();

    const outline = createEmptyOutline(shape, this.options.limits.maxCommentChars);
    const allowedValues = shape.allowedValues;
    if (allowedValues) return { ...outline, ...this.selectValues(allowedValues, position) };
    if (shape.isBinary) return outline;

    const identity = getIdentity(shape);
    if (shouldFold(shape, identity, position)) {
      this.foldedPaths.add(position.foldPath);
      return { ...outline, isFolded: true };
    }

    const inside: Position = {
      ...position,
      ancestors: [...position.ancestors, identity],
      wrapperCount: position.wrapperCount + 1,
    };
    if (isPlainArray(shape)) return { ...outline, items: this.build(shape.items, inside) };

    this.addMembers(outline, inside);
    this.addMapValues(outline, inside);
    return outline;
  }

  private selectValues(values: unknown[], position: Position): Pick<Outline, 'allowedValues' | 'omittedCount'> {
    if (position.isRoot) this.rootMemberCount = values.length;

    const range = this.getRange(position);
    if (range) return { allowedValues: takeRange(values, range), omittedCount: 0 };

    const shownCount = countFittingValues(values, this.options.limits.maxEnumChars);
    if (shownCount < values.length) this.foldedPaths.add(position.path);
    return { allowedValues: values.slice(0, shownCount), omittedCount: values.length - shownCount };
  }

  private addMembers(outline: Outline, position: Position): void {
    const fields = this.listVisibleFields(outline.shape);
    const members = [...fields, ...listNumberedMembers(outline.shape)];
    if (position.isRoot) this.rootMemberCount = members.length;

    const range = this.getRange(position);
    const shownMembers = range ? takeRange(members, range) : this.selectMembers(members);
    if (!range && shownMembers.length < members.length) {
      outline.omittedCount = members.length - shownMembers.length;
      this.foldedPaths.add(position.path);
    }

    for (const member of shownMembers) {
      if (member.kind === 'field') {
        outline.fields.push(this.buildField(member, fields.length, position));
      } else {
        const list = member.kind === 'alternative' ? outline.alternatives : outline.tupleItems;
        list.push(this.build(member.shape, enterNumberedMember(position, member.number)));
      }
    }
  }

  private addMapValues(outline: Outline, position: Position): void {
    const valueShape = outline.shape.additionalProperties;
    if (!valueShape || valueShape.mergedSchemas.length === 0) return;

    const isTooDeep = position.remainingDepth <= -EXTRA_MAP_DEPTH;
    const isLaterPage = Boolean(this.getRange(position)?.start);
    if (isTooDeep || isLaterPage) return;

    outline.mapValues = this.build(valueShape, enterField(position, `${position.path}.*`, 1));
  }

  private getRange(position: Position): MemberRange | undefined {
    return position.isRoot ? this.options.range : undefined;
  }

  /** Lists the required fields first. */
  private listVisibleFields(shape: Shape): FieldMember[] {
    const requiredNames = new Set(shape.required);
    const names = unique([...shape.properties.keys(), ...requiredNames]);
    const fields = names.map((name): FieldMember => {
      const fieldShape = shape.getProperty(name) ?? shape.createShape();
      return { kind: 'field', name, isRequired: requiredNames.has(name), shape: fieldShape };
    });

    const visible = fields.filter((field) => this.isVisible(field.shape));
    return [...visible.filter((field) => field.isRequired), ...visible.filter((field) => !field.isRequired)];
  }

  private isVisible(fieldShape: Shape): boolean {
    // A parameter is an input even if its schema is marked `readOnly`.
    if (this.options.path === 'params') return true;

    const hidingKeyword = this.options.direction === 'request' ? 'readOnly' : 'writeOnly';
    return fieldShape.getKeyword(hidingKeyword) !== true;
  }

  /** Keeps as many members as the limit allows, in their original order. */
  private selectMembers(members: Member[]): Member[] {
    const { direction, limits } = this.options;
    if (members.length <= limits.maxMembers) return members;
    if (direction === 'request') return members.slice(0, limits.maxMembers);

    // GitHub's responses have dozens of links such as `forks_url`. They say the least, so they are left out first.
    const byImportance = [...members.filter((member) => !isLink(member)), ...members.filter(isLink)];
    const kept = new Set(byImportance.slice(0, limits.maxMembers));
    return members.filter((member) => kept.has(member));
  }

  private buildField(field: FieldMember, fieldCount: number, parent: Position): OutlineField {
    const { name, isRequired, shape } = field;
    const depthCost = this.getDepthCost(field, fieldCount, parent);
    const position = enterField(parent, joinFieldPath(parent.path, name), depthCost);
    return { name, isRequired, outline: this.build(shape, position) };
  }

  /** How many levels of the depth limit a field uses. The fields that matter most use less, so they are shown deeper. */
  private getDepthCost(field: FieldMember, fieldCount: number, parent: Position): number {
    if (this.options.direction === 'request') {
      // A body such as Microsoft Graph's {message, saveToSentItems} says nothing until its one object is shown.
      const isInEnvelope = parent.isRoot && fieldCount <= MAX_REQUEST_ENVELOPE_FIELDS;
      return field.isRequired || isInEnvelope ? 0.5 : 1;
    }

    // In the response to a list request, the items are what the caller wants to know about.
    const isInEnvelope = parent.isRoot && fieldCount <= MAX_RESPONSE_ENVELOPE_FIELDS;
    return isInEnvelope && field.shape.getKeyword('items') ? 0 : 1;
  }
}

function createEmptyOutline(shape: Shape, maxCommentChars: number): Outline {
  let comment = '';
  if (maxCommentChars > 0) {
    const description = toPlainText(shape.description.slice(0, MAX_DESCRIPTION_SOURCE_CHARS));
    comment = takeSentences(description, maxCommentChars);
  }
  return { shape, comment, isFolded: false, fields: [], alternatives: [], tupleItems: [], omittedCount: 0 };
}

/** Shapes are created anew on each visit, so recursion is detected by an object of the spec that they share. */
function getIdentity(shape: Shape): unknown {
  let identity: unknown;
  for (const keyword of IDENTITY_KEYWORDS) identity ??= shape.getKeyword(keyword);
  return identity;
}

function shouldFold(shape: Shape, identity: unknown, position: Position): boolean {
  const hasFields = shape.properties.size > 0;
  if (hasFields && !position.isRoot && position.remainingDepth <= 0) return true;

  const hasInside = hasFields || shape.alternatives.length > 0 || Boolean(shape.getKeyword('items'));
  const isRecursive = identity !== undefined && position.ancestors.includes(identity);
  return hasInside && (isRecursive || position.wrapperCount > MAX_WRAPPERS);
}

/** Whether the shape is an array whose items all have one schema, and is not a union. */
function isPlainArray(shape: Shape): boolean {
  const items = shape.getKeyword('items');
  if (!items || Array.isArray(items)) return false;
  return shape.tupleItems.length === 0 && shape.alternatives.length === 0;
}

function listNumberedMembers(shape: Shape): NumberedMember[] {
  const alternatives = shape.alternatives;
  return [...alternatives, ...shape.tupleItems].map((memberShape, index) => ({
    kind: index < alternatives.length ? 'alternative' : 'tupleItem',
    number: index + 1,
    shape: memberShape,
  }));
}

function isLink(member: Member): boolean {
  return member.kind === 'field' && member.name.endsWith('_url');
}

function enterField(parent: Position, path: string, depthCost: number): Position {
  const remainingDepth = parent.remainingDepth - depthCost;
  return { path, foldPath: path, isRoot: false, remainingDepth, ancestors: parent.ancestors, wrapperCount: 0 };
}

function enterNumberedMember(parent: Position, number: number): Position {
  const path = `${parent.path}#${number}`;
  // The root is already open, so reporting its path would not help the caller.
  const foldPath = parent.isRoot ? path : parent.foldPath;
  return { ...parent, path, foldPath, isRoot: false };
}

/** How many of the first values fit in `maxChars`, with one separator after each. */
function countFittingValues(values: unknown[], maxChars: number): number {
  let chars = 0;
  for (const [index, value] of values.entries()) {
    chars += String(JSON.stringify(value)).length + 1;
    if (chars > maxChars) return index;
  }
  return values.length;
}

function takeRange<Item>(items: Item[], { start, count }: MemberRange): Item[] {
  return items.slice(start, start + count);
}
