import { expect, test } from 'vitest';
import { linted, served } from '../support/lint.js';

test('--format sarif reports a finding with its rule and file', async () => {
  const { stdout } = await linted({ 'spec.json': served({ 'GET /a/{id}': {} }) }, ['spec.json', '--format', 'sarif']);
  const { version, runs } = JSON.parse(stdout);
  const finding = runs[0].results.find(({ ruleId }) => ruleId === 'agent-undeclared-path-parameter');

  expect(version).toBe('2.1.0');
  expect(finding.locations[0].physicalLocation.artifactLocation.uri).toBe('spec.json');
});
