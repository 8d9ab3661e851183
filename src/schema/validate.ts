import { unique } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { stringifyExact, toCanonicalJson } from '../base/exact-json.js';
import { asObject, asStrings, isObject, type JsonObject } from '../base/json.js';
import { findNearest, formatList, isMisspelling, suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { brokenConstraints, matchesPattern } from './constraints.js';
import { convert, hasType } from './convert.js';
import { fieldPath } from './field-path.js';
import { FILE_FORMS, FileArgument } from './file-value.js';
import { literal } from './print-text.js';
import type { Shape } from './shape.js';
import { fixTime, isUnixTime, TIME_HINT } from './times.js';

export interface ValidateOptions {
  /** What `now` stands for, in milliseconds. */
  now: number;
  /** Whether the value is sent as text, as parameters and form fields are. */
  isText: boolean;
  /** Whether null removes a field, as in a merge patch. */
  nullRemoves?: boolean;
  /** Only fixes times and finds files, for a spec that is wrong about its API. */
  skipChecks?: boolean;
  /** Whether a value only stands in for one that is not known yet. */
  isPending?: (value: unknown) => boolean;
  /** Advice for a name that is unknown at the top but known elsewhere in the call. */
  elsewhere?: (name: string) => string | undefined;
}

export interface ValidationResult {
  /** With times fixed, plain meanings converted and files marked. */
  value: unknown;
  problems: string[];
  /** Fields that the spec allows but does not know. */
  undeclared: string[];
  conversions: number;
  /** The types that were wanted, if the value has none of them. */
  wanted?: string[];
}

const MOST_STEPS = 2_000_000;
const MOST_ALTERNATIVES_TRIED = 200_000;

/** Checks a value against a schema and reports every problem, each with the nearest right value. */
export function validate(value: unknown, shape: Shape, path: string, options: ValidateOptions): ValidationResult {
  return new Validator(path, options).check(value, shape, path);
}

function passed(value: unknown, conversions = 0): ValidationResult {
  return { value, problems: [], undeclared: [], conversions };
}

function failed(value: unknown, problem: string): ValidationResult {
  return { ...passed(value), problems: [problem] };
}

function joined(value: unknown, verdicts: ValidationResult[], problems: string[]): ValidationResult {
  return {
    value,
    problems: [...problems, ...verdicts.flatMap((verdict) => verdict.problems)],
    undeclared: verdicts.flatMap((verdict) => verdict.undeclared),
    conversions: verdicts.reduce((sum, verdict) => sum + verdict.conversions, 0),
  };
}

function wrongType(value: unknown, wanted: string[], path: string, advice = ''): ValidationResult {
  const clears = wanted.includes('""') ? ', or pass "" to clear it' : '';
  const leave = value === null ? ` Leave it out instead${clears}.` : '';
  return {
    ...failed(
      value,
      `${path} must be ${formatList(wanted).replaceAll(', ', ' or ')}, not ${truncate(stringifyExact(value), 60)}.${leave}${advice}`,
    ),
    wanted,
  };
}

class Validator {
  private steps = 0;
  private alternativesTried = 0;

  constructor(
    private readonly root: string,
    private readonly options: ValidateOptions,
  ) {}

  check(given: unknown, shape: Shape, path: string): ValidationResult {
    if (++this.steps > MOST_STEPS || this.alternativesTried > MOST_ALTERNATIVES_TRIED) {
      throw new ScoutError(
        'invalid_arguments',
        `${this.root} is too large or its schema too tangled to check.`,
        'Send less at once, or start the server with --no-validate.',
      );
    }
    if (shape.broken || this.options.isPending?.(given) || (given === null && shape.nullable)) return passed(given);
    const { variants } = shape;
    if (variants.length > 0) return this.checkVariants(given, variants, path);
    if (shape.isBinary || (shape.isBase64 && isObject(given))) {
      const file = FileArgument.from(given, path);
      return file || typeof given === 'string' ? passed(file ?? given) : wrongType(given, [FILE_FORMS], path);
    }
    if (
      typeof given === 'number' &&
      Number.isInteger(given) &&
      !Number.isSafeInteger(given) &&
      shape.types.join() !== 'number'
    ) {
      return failed(given, `${path} is beyond 2^53, so it may have lost digits on the way. Pass it as a string.`);
    }
    const { types, values } = shape;
    let value =
      (typeof given === 'string' && !values ? fixTime(given, shape, path, this.options.now) : undefined) ?? given;
    if (types.length > 0 && !types.some((type) => hasType(value, type)) && !values?.includes(value)) {
      value = this.options.skipChecks ? undefined : convert(value, shape, this.options.isText);
      if (value === undefined)
        return wrongType(given, values?.map(literal) ?? types, path, isUnixTime(shape, path) ? ` ${TIME_HINT}` : '');
    }
    if (values) return this.checkValues(value, values, path, Number(value !== given));
    const verdict = this.checkInside(value, shape, path);
    const broken = [
      ...brokenConstraints(verdict.value, shape).map((problem) => `${path} ${problem}`),
      ...this.brokenConditions(value, shape, path),
    ];
    // As a number, "10.50" would lose its zero, and a long fraction its digits.
    const isDecimalText =
      this.options.isText &&
      typeof value === 'number' &&
      /^-?\d+\.\d+$/.test(String(given)) &&
      types.includes('number') &&
      String(value) !== String(given);
    return joined(isDecimalText ? given : verdict.value, [verdict, passed(value, Number(value !== given))], broken);
  }

  private checkValues(value: unknown, values: unknown[], path: string, conversions: number): ValidationResult {
    if (
      values.includes(value) ||
      (typeof value === 'object' && values.map(toCanonicalJson).includes(toCanonicalJson(value)))
    )
      return passed(value, conversions);
    const sameText =
      typeof value === 'object' || this.options.skipChecks
        ? undefined
        : values.find((allowed) => String(allowed) === String(value));
    if (sameText !== undefined) return passed(sameText, 1);
    if (values.length === 0) return failed(value, `${path} is not allowed here.`);
    const near = values.length > 1 ? findNearest(String(value), asStrings(values), 2).map(literal) : [];
    const guess = near.length > 0 ? ` Did you mean ${near.join(' or ')}?` : '';
    return failed(
      value,
      `${path} cannot be ${truncate(stringifyExact(value), 60)}.${guess} Allowed: ${truncate(formatList(values.map(literal), 20), 600)}.`,
    );
  }

  /** `oneOf` is read as `anyOf`: the alternatives of real specs overlap, and the API takes what fits several. */
  private checkVariants(value: unknown, variants: Shape[], path: string): ValidationResult {
    const verdicts: ValidationResult[] = [];
    for (const variant of variants) {
      this.alternativesTried++;
      const verdict = this.check(value, variant, path);
      if (verdict.problems.length + verdict.undeclared.length + verdict.conversions === 0) return verdict;
      verdicts.push(verdict);
    }
    const [best] = verdicts
      .filter((verdict) => !verdict.wanted)
      .sort(
        (a, b) =>
          Math.sign(a.problems.length) - Math.sign(b.problems.length) ||
          a.problems.length + a.undeclared.length - b.problems.length - b.undeclared.length ||
          a.conversions - b.conversions,
      );
    if (!best) return wrongType(value, unique(verdicts.flatMap((verdict) => verdict.wanted ?? [])), path);
    if (best.problems.length === 0 || typeof value === 'object' || !variants.some((variant) => variant.values))
      return best;
    // A scalar that fits no alternative is told all that it could have been.
    const others = variants.filter((variant) => !variant.values).flatMap((variant) => variant.likelyTypes);
    if (others.some((type) => hasType(value, type))) return best;
    const { problems } = this.checkValues(
      value,
      variants.flatMap((variant) => variant.values ?? []),
      path,
      0,
    );
    return {
      ...best,
      problems:
        others.length > 0 ? problems.map((problem) => `${problem} Or any ${unique(others).join(' or ')}.`) : problems,
    };
  }

  private checkInside(value: unknown, shape: Shape, path: string): ValidationResult {
    if (isObject(value)) return this.checkObject(value, shape.subtypeFor(value), path);
    if (!Array.isArray(value)) return passed(value);
    const { tuple, items } = shape;
    const verdicts = value.map((item, index) => this.check(item, tuple[index] ?? items, `${path}[${index}]`));
    return joined(
      verdicts.map((verdict) => verdict.value),
      verdicts,
      [],
    );
  }

  private checkObject(object: JsonObject, shape: Shape, path: string): ValidationResult {
    const given = Object.keys(object).filter((name) => object[name] !== undefined);
    const dependent = shape
      .all('dependentRequired')
      .flatMap((rules) =>
        Object.entries(asObject(rules)).flatMap(([name, needs]) => (given.includes(name) ? asStrings(needs) : [])),
      );
    const required = unique([...shape.required, ...dependent]);
    const missing = required.filter(
      (name) => !given.includes(name) && (path === 'params' || shape.property(name)?.get('readOnly') !== true),
    );
    const verdicts = given.map((name) => {
      const field =
        shape.property(name) ??
        this.patternField(shape, name) ??
        (shape.additional || (required.includes(name) && shape.child()));
      if (field && object[name] === null && this.options.nullRemoves) return passed(null);
      return field
        ? this.check(object[name], field, fieldPath(path, name))
        : this.checkUndeclared(object, name, shape, path);
    });
    const value = Object.fromEntries(given.map((name, index) => [name, verdicts[index]?.value]));
    return joined(
      value,
      verdicts,
      missing.map((name) => `${fieldPath(path, name)} is required${wantedNote(shape.property(name))}.`),
    );
  }

  private patternField(shape: Shape, name: string): Shape | undefined {
    const rules = shape.all('patternProperties').flatMap((patterns) => Object.entries(asObject(patterns)));
    const schemas = rules.filter(([pattern]) => matchesPattern(pattern, name)).map(([, schema]) => schema);
    return schemas.length > 0 ? shape.child(...schemas) : undefined;
  }

  /** Most schemas are open by omission, so there a near miss of a declared name is refused, and another name is noted. */
  private checkUndeclared(object: JsonObject, name: string, shape: Shape, path: string): ValidationResult {
    const value = object[name];
    const place = truncate(fieldPath(path, name), 200);
    const known = [...shape.properties.keys()];
    const isOpen = shape.additional !== false;
    if (isOpen && (known.length === 0 || name.includes('@'))) return passed(value);
    const unused = known.filter((candidate) => !Object.hasOwn(object, candidate));
    if (isOpen && !unused.some((candidate) => isMisspelling(name, candidate)))
      return { ...passed(value), undeclared: [place] };
    const noun = path === 'params' ? 'parameter' : 'field';
    const advice = (path === this.root && this.options.elsewhere?.(name)) || suggest(name, known, `${noun}s`);
    return failed(value, `${place} is not a known ${noun}. ${advice}`);
  }

  /** `not` and `if`, which judge a value without describing it. */
  private brokenConditions(value: unknown, shape: Shape, path: string): string[] {
    if (this.inCondition) return [];
    this.inCondition = true;
    const fits = (schema: unknown) => {
      const verdict = this.check(value, shape.child(schema), path);
      return verdict.problems.length + verdict.conversions === 0;
    };
    const problems = shape.parts.flatMap((part) => {
      const ruledOut =
        part.not !== undefined && fits(part.not)
          ? [`${path} must not match ${truncate(JSON.stringify(part.not), 200)}.`]
          : [];
      const branch = part.if === undefined ? undefined : fits(part.if) ? part.then : part.else;
      return [...ruledOut, ...(branch === undefined ? [] : this.check(value, shape.child(branch), path).problems)];
    });
    this.inCondition = false;
    return problems;
  }

  /** Conditions inside conditions are left to the API, since they can refer to themselves. */
  private inCondition = false;
}

function wantedNote(shape: Shape | undefined): string {
  const wanted = shape?.isBinary ? [FILE_FORMS] : (shape?.values?.map(literal) ?? shape?.likelyTypes ?? []);
  return wanted.length > 0 ? ` (${truncate(formatList(wanted, 8), 300)})` : '';
}
