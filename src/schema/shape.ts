import { addToGroup, unique } from '../base/collections.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { asArray, asNumber, asObject, asString, asStrings, getOwn, isObject, type JsonObject } from '../base/json.js';
import { BROKEN, type Spec } from '../spec/spec.js';

const NOTHING: JsonObject = { enum: [] };

/**
 * A Schema Object of 3.0 or 3.1 seen as one thing: references followed, `allOf` merged and "or null" taken out.
 * Children are made on demand, so a circular schema costs only what is looked at.
 */
export class Shape {
  /** Every schema that applies, the outermost first. */
  readonly parts: JsonObject[] = [];
  /** The `oneOf` and `anyOf` lists that are still open, each with its options. */
  private readonly choices = new Map<unknown, unknown[]>();
  private orNull = false;
  private members?: Map<string, unknown[]>;

  constructor(
    private readonly spec: Spec,
    private readonly schemas: readonly unknown[],
    private readonly decided: ReadonlySet<unknown> = new Set(),
  ) {
    const seen = new Set<unknown>();
    const waiting = [...schemas].reverse();
    while (waiting.length > 0) {
      const next = waiting.pop();
      const node = next === false ? NOTHING : next;
      if (!isObject(node) || seen.has(node)) continue;
      seen.add(node);
      this.parts.push(node);
      const referred = typeof node.$ref === 'string' ? [spec.lookup(node.$ref)] : [];
      waiting.push(
        ...[...referred, ...asArray(node.allOf), ...this.open(node.oneOf), ...this.open(node.anyOf)].reverse(),
      );
    }
  }

  /** Notes a list of alternatives. If only one is real, it is returned to be merged. */
  private open(list: unknown): unknown[] {
    if (!Array.isArray(list) || this.decided.has(list)) return [];
    const options = list.filter((option) => !standsForNull(option, list));
    if (options.length < list.length) this.orNull = true;
    if (options.length <= 1) return options;
    this.choices.set(list, options);
    return [];
  }

  child(...schemas: unknown[]): Shape {
    return new Shape(this.spec, schemas);
  }

  get(keyword: string): unknown {
    return this.parts.find((part) => part[keyword] !== undefined)?.[keyword];
  }

  all(keyword: string): unknown[] {
    return this.parts.map((part) => part[keyword]).filter((value) => value !== undefined);
  }

  /** The tightest of a numeric limit. */
  limit(keyword: string): number | undefined {
    const values = this.all(keyword).flatMap((value) => asNumber(value) ?? []);
    return values.length === 0 ? undefined : (/^max|Maximum$/.test(keyword) ? Math.min : Math.max)(...values);
  }

  /** A numeric bound, whether `exclusive…` is the flag of 3.0 or the number of 3.1. */
  bound(side: 'minimum' | 'maximum'): { value: number; exclusive: boolean } | undefined {
    const keyword = side === 'minimum' ? 'exclusiveMinimum' : 'exclusiveMaximum';
    const [closed, open] = [this.limit(side), this.limit(keyword)];
    if (open !== undefined && (closed === undefined || (side === 'minimum' ? open >= closed : open <= closed))) {
      return { value: open, exclusive: true };
    }
    return closed === undefined ? undefined : { value: closed, exclusive: this.get(keyword) === true };
  }

  get broken(): string | undefined {
    return asString(this.get(BROKEN));
  }

  get description(): string {
    return asString(this.get('description')) ?? '';
  }

  get format(): string | undefined {
    return asString(this.get('format'));
  }

  /** The declared types other than null. Empty where any will do. */
  get types(): string[] {
    const lists = this.all('type').map((type) => asStrings([type].flat()).filter((name) => TYPES.has(name)));
    const fits = (type: string, list: string[]) =>
      list.length === 0 || list.includes(type) || (type === 'integer' && list.includes('number'));
    const common = unique(lists.flat()).filter((type) => lists.every((list) => fits(type, list)));
    // Types that contradict each other are a mistake in the spec; the innermost is what was meant.
    return common.length > 0 ? common : (lists.findLast((list) => list.length > 0) ?? []);
  }

  /** The declared types, or else the one that its keywords imply. */
  get likelyTypes(): string[] {
    const { types } = this;
    if (types.length > 0) return types;
    if (this.properties.size > 0 || this.get('additionalProperties') || this.required.length > 0) return ['object'];
    return this.get('items') || this.get('prefixItems') ? ['array'] : [];
  }

  get nullable(): boolean {
    const says = (part: JsonObject) =>
      part.nullable === true || [part.type].flat().includes('null') || asArray(part.enum).includes(null);
    return this.orNull || this.parts.some(says);
  }

  /** The allowed values other than null. */
  get values(): unknown[] | undefined {
    const [first, ...others] = [
      ...this.all('const').map((value) => [value]),
      ...this.all('enum').filter(Array.isArray),
    ];
    if (!first) return undefined;
    const sets = others.map((list) => new Set(list.map(toCanonicalJson)));
    const common = first.filter((value) => sets.every((set) => set.has(toCanonicalJson(value))));
    const values = (common.length > 0 ? common : (others.at(-1) ?? first)).filter((value) => value !== null);
    // YAML makes numbers of `enum: [1, 2]` even under `type: string`.
    const type = this.types.join();
    if (type === 'string') return values.map((value) => (typeof value === 'object' ? value : String(value)));
    return type === 'number' || type === 'integer' ? values.map(fromWritten) : values;
  }

  get isBinary(): boolean {
    const opaque =
      this.get('contentMediaType') !== undefined && !this.get('contentEncoding') && this.types.length === 0;
    return this.format === 'binary' || this.get('type') === 'file' || opaque;
  }

  get isBase64(): boolean {
    return /^(?:byte|base64(?:url)?)$/.test(this.format ?? asString(this.get('contentEncoding')) ?? '');
  }

  get properties(): Map<string, unknown[]> {
    if (!this.members) {
      this.members = new Map();
      for (const properties of this.all('properties')) {
        for (const [name, schema] of Object.entries(asObject(properties))) addToGroup(this.members, name, schema);
      }
    }
    return this.members;
  }

  property(name: string): Shape | undefined {
    const schemas = this.properties.get(name);
    return schemas && this.child(...schemas);
  }

  /** OData control information is never required, though generators list it so. */
  get required(): string[] {
    return unique(this.all('required').flatMap(asStrings)).filter((name) => !name.startsWith('@odata.'));
  }

  /** The shape of undeclared members: false where there may be none, undefined where the spec does not say. */
  get additional(): Shape | false | undefined {
    const said = [...this.all('additionalProperties'), ...this.all('unevaluatedProperties')];
    if (said.length === 0) return undefined;
    return said.every((value) => value === false) ? false : this.child(...said.filter((value) => value !== false));
  }

  /** The shapes of the first items, one each. */
  get tuple(): Shape[] {
    return asArray(this.get('prefixItems') ?? this.get('items')).map((schema) => this.child(schema));
  }

  get items(): Shape {
    return this.child(...this.all('items'));
  }

  /** Its alternatives, each on its own. */
  get options(): Shape[] {
    const [[, options] = [undefined, []], ...later] = [...this.choices];
    const decided = new Set([...this.decided, ...this.choices.keys()]);
    const rest = later.map(([, list]) => ({ anyOf: list }));
    return options.map((option) => new Shape(this.spec, [option, ...rest], decided));
  }

  /** Its alternatives, each merged with what they all share. */
  get variants(): Shape[] {
    const [[list, options] = [undefined, []]] = this.choices;
    const decided = new Set([...this.decided, list]);
    return options.map((option) => new Shape(this.spec, [option, ...this.schemas], decided));
  }

  and(schema: unknown): Shape {
    return new Shape(this.spec, [...this.schemas, schema], this.decided);
  }

  /** Discriminator Object: the subtype that a value names adds its own fields. */
  subtypeFor(value: JsonObject): Shape {
    for (const discriminator of this.all('discriminator').map(asObject)) {
      const name = asString(getOwn(value, String(discriminator.propertyName)));
      if (name === undefined) continue;
      const target = asString(getOwn(discriminator.mapping, name)) ?? name;
      const subtype = this.spec.lookup(target.startsWith('#/') ? target : `#/components/schemas/${target}`);
      if (!getOwn(subtype, BROKEN)) return this.and(subtype);
    }
    return this;
  }
}

const TYPES = new Set(['string', 'number', 'integer', 'boolean', 'array', 'object']);

/** The ways to write "or null": 3.1's own, and the bare nullable object that 3.0 generators put beside a reference. */
function standsForNull(option: unknown, list: unknown[]): boolean {
  if (!isObject(option)) return false;
  if (option.type === 'null' || (Array.isArray(option.enum) && option.enum.length === 1 && option.enum[0] === null))
    return true;
  const isBare = option.nullable === true && Object.keys(option).every((key) => key === 'nullable' || key === 'type');
  return (
    isBare && (option.type ?? 'object') === 'object' && list.length === 2 && list.some((other) => getOwn(other, '$ref'))
  );
}

/** The value of a YAML scalar that was kept as written, such as 2.10. */
function fromWritten(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return /^-?\d+\.\d*0$/.test(value) ? Number(value) : value;
}
