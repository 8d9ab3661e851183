import core, { type RulesetDefinition } from '@stoplight/spectral-core';
import { decodeText } from '../base/decode.js';
import { getErrorMessage } from '../base/errors.js';
import { lowerCaseNames } from '../base/http.js';
import { asObject, getAtPath, getOwn } from '../base/json.js';
import { loadSpec } from '../spec/load.js';
import { checkYamlLimits, invalidSpecError, looksLikeJson, nestedTooDeepError } from '../spec/parse.js';
import { recognise, refuseNonDocument } from '../spec/recognise.js';
import { referenceTargets } from '../spec/references.js';
import { formatLocation, readSource, type SourceContent, type SpecInput, toSource } from '../spec/source.js';
import { Spec } from '../spec/spec.js';
import { createDownloader } from '../upstream/download.js';
import type { TlsOptions } from '../upstream/wire.js';
import { AGENT_RULESET, analyses } from './agent-ruleset.js';
import { Analysis } from './analysis.js';
import { type Finding, type LinterOptions, type LintResult, severityOf } from './contract.js';
import { AGENT_RULES } from './rules/all.js';
import { type Parsed, parseForSpectral } from './spectral/document.js';
import { QUICK_OAS } from './spectral/quick-oas.js';
import { resolverFor } from './spectral/resolver.js';
import { stablePath } from './stable-path.js';

type Ruleset = InstanceType<typeof core.Ruleset>;

export interface Linted {
  source: string;
  /** With those that it refers to. */
  files: string[];
  findings: Finding[];
  /** For each finding, its path with names in place of list positions. */
  stablePaths: Map<Finding, string[]>;
  readiness: () => Omit<LintResult, 'findings'>;
}

const VALIDITY = ['oas2-schema', 'oas3-schema', 'operation-parameters', 'operation-operationId-unique'];
const UNNAMED = '<STDIN>';

function builtIn(quick: boolean): Ruleset {
  const on = [...VALIDITY, ...AGENT_RULES.filter(({ isBasic }) => isBasic).map(({ name }) => name)];
  const basic = {
    extends: [QUICK_OAS, AGENT_RULESET].map((ruleset) => [ruleset, 'off']),
    rules: Object.fromEntries(on.map((name) => [name, true])),
  };
  return new core.Ruleset((quick ? basic : { extends: [QUICK_OAS, AGENT_RULESET] }) as RulesetDefinition, {
    severity: 'recommended',
  });
}

/** Spectral with one ruleset, for any number of specs. */
export class Linter {
  private constructor(
    private readonly ruleset: Ruleset,
    private readonly isQuick: boolean,
  ) {}

  static async create({ ruleset, quick = false }: LinterOptions): Promise<Linter> {
    return new Linter(
      ruleset && !quick ? await (await import('./spectral/team-ruleset.js')).loadTeamRuleset(ruleset) : builtIn(quick),
      quick,
    );
  }

  /** What a rule is for, and where to read more. */
  describe(code: string): { description?: string; url?: string } {
    const rule = Object.hasOwn(this.ruleset.rules, code) ? this.ruleset.rules[code] : undefined;
    return { description: rule?.description ?? undefined, url: rule?.documentationUrl ?? undefined };
  }

  async lint(
    input: SpecInput,
    { allowRefs = [], specHeaders = {} }: LinterOptions = {},
    tls: TlsOptions = {},
  ): Promise<Linted> {
    const given = toSource(input);
    const fetcher = createDownloader({
      home: 'location' in given ? given.location : undefined,
      headers: lowerCaseNames(specHeaders),
      tls,
      warn() {},
    });
    const content = await readSource(given, fetcher);
    const source = content.url ? formatLocation(content.url) : UNNAMED;
    const parsed = await this.parse(content, source);
    const { document } = parsed;
    const targets = referenceTargets(document.data, content.name);
    const isPlain = getOwn(document.data, 'openapi') !== undefined && targets.every((target) => target.startsWith('#'));
    const load = () =>
      loadSpec(content, { fetcher, allowRef: allowRefs, overlays: [], warn() {} }).then(
        ({ spec }) => spec,
        () => new Spec({}),
      );
    const analysis = new Analysis(isPlain ? new Spec(asObject(document.data), content.url) : await load());
    analyses.set(document, analysis);

    const files = [source];
    const spectral = new core.Spectral({
      resolver: resolverFor(content, fetcher, allowRefs, (file) => files.push(file)),
    });
    spectral.setRuleset(this.ruleset);
    const results = await spectral.run(document).catch((error) => {
      throw invalidSpecError(
        `${content.name}: a rule failed on it: ${getErrorMessage(getOwn(error, 'errors') ? Object(error).errors[0] : error)}.`,
        'If it is a rule of your own, mend it. Otherwise run validate, and mend what that reports.',
      );
    });
    if (results.some(({ code }) => code === 'unrecognized-format') && document.diagnostics.length === 0)
      recognise(document.data, content.name, () => decodeText(content.bytes));
    const applied = this.ruleset.fromSource(document.source);
    const findings = [
      ...results.map(({ code, path, message, severity, range, source: file }) => ({
        code: String(code),
        path,
        message,
        severity,
        range,
        source: file ?? source,
      })),
      ...duplicateKeys(parsed, applied, source),
    ]
      .filter((finding) => !(this.isQuick && isFalseAlarm(finding, document.data)))
      .sort(byPlace);
    const blocking = AGENT_RULES.filter(({ name, severity }) => {
      const rule = applied.rules[name];
      return rule ? rule.enabled && rule.severity <= 1 : severityOf(severity) <= 1;
    });
    const stablePaths = new Map(
      findings.map((finding) => [
        finding,
        stablePath(finding.source === document.source ? document.data : undefined, finding),
      ]),
    );
    return { source, files, findings, stablePaths, readiness: () => analysis.readiness(blocking) };
  }

  private async parse({ bytes, name }: SourceContent, source: string): Promise<Parsed> {
    const text = decodeText(bytes);
    refuseNonDocument(text, name);
    if (!looksLikeJson(text)) await checkYamlLimits(text, name);
    const keepsKeyOrder = Object.values(this.ruleset.rules).some(
      ({ enabled, then }) => enabled && then.some((step) => step.function.name === 'alphabetical'),
    );
    return parseForSpectral(text, name, source, keepsKeyOrder).catch((error) => {
      throw error instanceof RangeError ? nestedTooDeepError(name) : error;
    });
  }
}

/** Spectral's schema for 3.1 forgets that a path item may be a reference. `lint` says what Spectral says. */
function isFalseAlarm({ code, path, message }: Finding, document: unknown): boolean {
  if (code !== 'oas3-schema' || path.length !== 2 || path[0] !== 'paths' || !/unevaluated/.test(message)) return false;
  const keys = Object.keys(asObject(getAtPath(document, path)));
  return (
    keys.includes('$ref') && keys.every((key) => /^(?:\$ref|summary|description|servers|parameters|x-.*)$/.test(key))
  );
}

function duplicateKeys({ settle }: Parsed, { parserOptions }: Ruleset, source: string): Finding[] {
  const found = settle();
  const given = parserOptions.duplicateKeys;
  const severity = typeof given === 'number' ? given : severityOf(given);
  return severity < 0
    ? []
    : found.map(({ path, range }) => ({
        code: 'parser',
        path,
        message: `Duplicate key: ${path.at(-1)}`,
        severity,
        range,
        source,
      }));
}

function byPlace(a: Finding, b: Finding): number {
  const order = (x: string, y: string) => Number(x > y) - Number(x < y);
  return (
    order(a.source, b.source) ||
    a.range.start.line - b.range.start.line ||
    a.range.start.character - b.range.start.character ||
    order(a.code, b.code)
  );
}

export function resultOf({ findings, readiness }: Linted): LintResult {
  return { findings, ...readiness() };
}
