import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, DIRECTORY, SPECS } from '../test/support/places.js';
import { comparable, SPECTRAL_CLI } from '../test/support/spectral.js';
import { createFolder } from './support/process.js';
import { printTable } from './support/report.js';

/** Both linters load this first. At their exit, it writes their peak memory in kB to the file that PEAK_FILE names. */
const PEAK_REPORTER = `process.on('exit', () => {
  require('node:fs').writeFileSync(process.env.PEAK_FILE, String(process.resourceUsage().maxRSS));
});`;

const folder = createFolder();
const rulesetFile = join(folder, 'oas.yaml');
const reporterFile = join(folder, 'peak.cjs');

/** Compares the time, memory and findings of our linter with those of spectral-cli. */
export async function measureLint() {
  writeFileSync(rulesetFile, 'extends: spectral:oas\n');
  writeFileSync(reporterFile, PEAK_REPORTER);

  const rows = [
    await compareLinters('GitHub', SPECS.github),
    await compareLinters('Stripe', SPECS.stripe),
    await compareLinters('Jira', SPECS.jira),
    await compareLinters('Spotify', SPECS.spotify),
    await compareLinters('xkcd', join(DIRECTORY, 'xkcd.com.json')),
    await measureOursAlone('Graph beta', SPECS.graphBeta),
  ];
  const headings = ['', 'spectral-cli', 'openapi-scout', 'Faster', 'Memory ratio', 'Findings', 'With the agent rules'];
  printTable('Lint with spectral:oas', headings, rows);
}

async function compareLinters(title, spec) {
  const theirs = await runLinter(SPECTRAL_CLI, [spec, '-r', rulesetFile]);
  const ours = await runLinter(CLI, [spec, '--ruleset', rulesetFile]);
  const withAgentRules = await runLinter(CLI, [spec]);

  const hasSameFindings = ours.findings.join() === theirs.findings.join();
  const comparison = hasSameFindings ? 'the same' : `NOT the same as its ${theirs.findings.length}`;
  return [
    title,
    formatCost(theirs),
    formatCost(ours),
    `${(theirs.seconds / ours.seconds).toFixed(1)}×`,
    (ours.mb / theirs.mb).toFixed(2),
    `${ours.findings.length}, ${comparison}`,
    formatCost(withAgentRules),
  ];
}

async function measureOursAlone(title, spec) {
  const ours = await runLinter(CLI, [spec, '--ruleset', rulesetFile]);
  const withAgentRules = await runLinter(CLI, [spec]);
  return [title, 'not run', formatCost(ours), '', '', ours.findings.length, formatCost(withAgentRules)];
}

async function runLinter(program, args) {
  const findingsFile = join(createFolder(), 'findings.json');
  const peakFile = join(createFolder(), 'peak');
  const nodeArgs = ['-r', reporterFile, program, 'lint', ...args, '-f', 'json', '-o', findingsFile];
  const options = { env: { ...process.env, PEAK_FILE: peakFile }, cwd: folder, stdio: 'ignore' };

  const start = performance.now();
  const [code] = await once(spawn(process.execPath, nodeArgs, options), 'close');
  const seconds = (performance.now() - start) / 1000;

  // The exit code 1 means only that the spec has findings.
  if (code !== 0 && code !== 1) throw new Error(`${program} ended with ${code}.`);
  return {
    seconds,
    mb: Number(readFileSync(peakFile, 'utf8')) / 1024,
    findings: comparable(readFileSync(findingsFile, 'utf8')),
  };
}

function formatCost({ seconds, mb }) {
  return `${seconds.toFixed(1)} s, ${mb.toFixed(0)} MB`;
}
