import { existsSync, readdirSync } from 'node:fs';
import type { Command } from 'commander';
import { glob, isDynamicPattern } from 'tinyglobby';
import { unique } from '../../base/collections.js';
import { invalidSettingsError, ScoutError, toFailure } from '../../base/errors.js';
import { createLog } from '../../base/log.js';
import { isWebUrl } from '../../base/paths.js';
import { formatCount } from '../../base/text.js';
import { readTls } from '../../engine/api-settings.js';
import type { ApiOptions } from '../../engine/options.js';
import { Baseline } from '../../lint/baseline.js';
import { type LintedSpec, Linter } from '../../lint/linter.js';
import { formatGithub, formatJson, formatJunit, formatSarif } from '../../lint/reports/machine-readable.js';
import { formatStylish } from '../../lint/reports/stylish.js';
import { toSeverityNumber } from '../../lint/types.js';
import { specArgument } from '../open.js';
import { remark, reportFailure, writeOutput } from '../print.js';
import { resolveSettings } from '../settings/resolve.js';
import type { Settings } from '../settings/table.js';

const FORMATS = {
  stylish: formatStylish,
  json: formatJson,
  sarif: formatSarif,
  junit: formatJunit,
  github: formatGithub,
};
const RULESET_FILE = /^\.?spectral\.(?:ya?ml|json|[cm]?js)$/;

interface Flags {
  format?: keyof typeof FORMATS;
  output?: string;
  http?: string;
  updateBaseline?: boolean;
  verbose?: boolean;
}

async function expanded(pattern: string): Promise<string[]> {
  if (pattern === '-' || isWebUrl(pattern) || existsSync(pattern) || !isDynamicPattern(pattern)) return [pattern];
  const files = await glob(pattern, {
    ignore: pattern.includes('node_modules') ? [] : ['**/node_modules/**'],
    expandDirectories: false,
  });
  if (files.length === 0)
    throw invalidSettingsError(`${pattern} matches no file.`, 'Check the pattern, and the folder that you are in.');
  return files.sort();
}

/** Each spec, with the settings by which it is read. */
async function specsOf(patterns: string[], settings: Settings): Promise<ApiOptions[]> {
  const configured = [{}, ...Object.values(settings.apis ?? {})].flatMap((api) => {
    const { spec, ...reading } = { ...settings, ...api };
    return spec === undefined ? [] : { ...reading, spec };
  });
  if (patterns.length === 0 && configured.length > 0) return configured;
  if (patterns.length === 0 && process.stdin.isTTY)
    throw invalidSettingsError('No spec was given.', 'Give files, globs or URLs, or - for stdin.');
  const names = patterns.length > 0 ? unique((await Promise.all(patterns.map(expanded))).flat()) : ['-'];
  return Promise.all(names.map(async (name) => ({ ...settings, spec: await specArgument(name) })));
}

export async function lint(command: Command, quick: boolean): Promise<void> {
  const { settings } = await resolveSettings(command);
  const {
    format = 'stylish',
    output,
    http: listen,
    updateBaseline: isUpdate = false,
    verbose: isVerbose = false,
  } = command.opts<Flags>();
  const ruleset =
    settings.ruleset ??
    readdirSync('.')
      .sort()
      .find((name) => RULESET_FILE.test(name));
  const failSeverity = toSeverityNumber(settings.failSeverity ?? 'error');
  const baselinePath = quick ? undefined : settings.baseline;
  if (isUpdate && !baselinePath && !quick)
    throw invalidSettingsError('--update-baseline needs --baseline.', 'Name the file to write.');
  const linter = await Linter.create({ ruleset, quick });
  if (listen !== undefined) {
    if (command.args.length > 0) throw invalidSettingsError('lint --http takes no spec.', 'Post each spec to /lint.');
    return (await import('../../http/lint-service.js')).serveLint(
      { ...settings, http: listen, ruleset, failSeverity },
      createLog(settings.logLevel),
    );
  }
  const baseline = baselinePath === undefined ? undefined : await Baseline.read(baselinePath, isUpdate);

  const results: LintedSpec[] = [];
  const specs = await specsOf(command.args, settings);
  for (const api of specs) {
    // One file that cannot be read must not hide the findings of the others.
    await linter.lint(api.spec, api, await readTls(api)).then(
      (result) => results.push(result),
      (error) => {
        if (!(error instanceof ScoutError) || specs.length === 1) throw error;
        reportFailure(toFailure(error));
      },
    );
  }
  // Specs may share a file, whose findings count once.
  const distinct = new Map(
    results.flatMap(({ stablePaths }) => [...stablePaths]).map((pair) => [JSON.stringify(pair[0]), pair]),
  );
  const all = new Map(distinct.values());
  const sources = results.map(({ source }) => source);
  if (baseline && isUpdate) {
    await baseline.update(
      all,
      results.flatMap(({ files }) => files),
    );
    remark(`${baselinePath} now has ${formatCount(all.size, 'finding')} of these specs.`);
  }
  const findings = isUpdate && baseline ? [] : (baseline?.findNewFindings(all) ?? [...all.keys()]);
  const readiness = () =>
    results
      .map((result) => result.getReadiness())
      .reduce((a, b) => ({ operations: a.operations + b.operations, ready: a.ready + b.ready }), {
        operations: 0,
        ready: 0,
      });
  const report = {
    findings,
    sources,
    failSeverity,
    known: all.size - findings.length,
    isVerbose,
    isQuick: quick,
    readiness,
    describe: (code: string) => linter.describeRule(code),
  };
  await writeOutput(FORMATS[format](report), output);
  process.exitCode =
    results.length < specs.length ? 2 : Number(findings.some(({ severity }) => severity <= failSeverity));
}
