/**
 * Calls a tool with one plain HTTP request of the 2026 protocol, so that a test can repeat, change or drop each round.
 * It returns a tool's JSON, or the whole result if that asks for input.
 */
export async function callStateless(url, name, args, { canBeAsked, round, signal } = {}) {
  const version = '2026-07-28';
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': version,
    'io.modelcontextprotocol/clientCapabilities': canBeAsked ? { elicitation: { form: {} } } : {},
  };
  const headers = {
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
    'mcp-protocol-version': version,
    'mcp-method': 'tools/call',
    'mcp-name': name,
  };
  const params = { name, arguments: args, _meta, ...round };
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params });

  const { result } = await (await fetch(`${url}/mcp`, { method: 'POST', headers, body, signal })).json();
  return result.content ? JSON.parse(result.content[0].text) : result;
}
