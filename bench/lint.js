import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, SPECS } from '../test/support/places.js';
import { comparable, SPECTRAL_CLI } from '../test/support/spectral.js';
import { newFolder } from './support/process.js';
import { table } from './support/report.js';

const folder = newFolder();
const [ruleset, reporter] = [join(folder, 'oas.yaml'), join(folder, 'peak.cjs')];
writeFileSync(ruleset, 'extends: spectral:oas\n');
writeFileSync(
  reporter,
  "process.on('exit', () => require('node:fs').writeFileSync(process.env.PEAK_FILE, String(process.resourceUsage().maxRSS)));",
);

async function measured(program, args) {
  const [output, PEAK_FILE] = ['findings.json', 'peak'].map((name) => join(newFolder(), name));
  const start = performance.now();
  const [code] = await once(
    spawn(process.execPath, ['-r', reporter, program, 'lint', ...args, '-f', 'json', '-o', output], {
      env: { ...process.env, PEAK_FILE },
      cwd: folder,
      stdio: 'ignore',
    }),
    'close',
  );
  if (code !== 0 && code !== 1) throw new Error(`${program} ended with ${code}.`);
  return {
    seconds: (performance.now() - start) / 1000,
    mb: readFileSync(PEAK_FILE, 'utf8') / 1024,
    findings: comparable(readFileSync(output, 'utf8')),
  };
}

const cell = ({ seconds, mb }) => `${seconds.toFixed(1)} s, ${mb.toFixed(0)} MB`;

export default async function lint() {
  const rows = [];
  for (const [title, spec] of [
    ['GitHub', SPECS.github],
    ['Stripe', SPECS.stripe],
    ['Jira', SPECS.jira],
  ]) {
    const [theirs, ours] = [
      await measured(SPECTRAL_CLI, [spec, '-r', ruleset]),
      await measured(CLI, [spec, '--ruleset', ruleset]),
    ];
    const same =
      ours.findings.join() === theirs.findings.join() ? 'the same' : `NOT the same as its ${theirs.findings.length}`;
    rows.push([
      title,
      cell(theirs),
      cell(ours),
      `${(theirs.seconds / ours.seconds).toFixed(1)}×`,
      (ours.mb / theirs.mb).toFixed(2),
      `${ours.findings.length}, ${same}`,
      cell(await measured(CLI, [spec])),
    ]);
  }
  const graph = await measured(CLI, [SPECS.graphBeta, '--ruleset', ruleset]);
  rows.push([
    'Graph beta',
    'not run',
    cell(graph),
    '',
    '',
    graph.findings.length,
    cell(await measured(CLI, [SPECS.graphBeta])),
  ]);
  table('Lint with spectral:oas', [
    ['', 'spectral-cli', 'openapi-scout', 'Faster', 'Memory ratio', 'Findings', 'With the agent rules'],
    ...rows,
  ]);
}
