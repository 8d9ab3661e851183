import { describe, expect, test } from 'vitest';
import { SPECS } from '../support/places.js';
import { serving, tokensOf } from '../support/real-spec-server.js';

describe.each(['github', 'stripe', 'graph'])('%s', (name) => {
  test('has a small tools/list with plain schemas, and short instructions', async () => {
    const { client } = await serving(SPECS[name]);
    const { tools } = await client.listTools();
    expect(tools.map((tool) => tool.name)).toEqual([
      'search_operations',
      'list_operations',
      'get_operation_schema',
      'invoke_operation',
      'confirm_operation',
      'read_result',
      'run_script',
    ]);
    expect(tokensOf({ tools })).toBeLessThanOrEqual(1400);
    expect(JSON.stringify(tools)).not.toMatch(/"(\$ref|anyOf|oneOf|outputSchema)"|"type":\[/);
    expect(client.getInstructions().length).toBeLessThanOrEqual(2000);
  });
});
