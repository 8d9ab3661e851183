import { isLinkMarker } from '../../paging/markers.js';
import { findPagingInputs, normalizeFieldName, PAGING_NAMES } from '../../paging/paging-inputs.js';
import { Shape } from '../../schema/shape.js';
import { getFixedSegments } from '../../search/profile.js';
import { isPlural, splitWords } from '../../search/words.js';
import type { AgentRule } from './rule.js';

const MOST_ENVELOPE_FIELDS = 6;

function hasNextLink(shape: Shape, parent = '', depth = 2): boolean {
  const isNext = (name: string) => isLinkMarker({ name: normalizeFieldName(name), parent }) || /^_?links$/.test(name);
  return [...shape.properties].some(
    ([name, schemas]) =>
      isNext(name) || (depth > 1 && hasNextLink(shape.child(...schemas), normalizeFieldName(name), depth - 1)),
  );
}

export const noPaging: AgentRule = {
  name: 'agent-no-paging',
  severity: 'info',
  description: 'A list that callers can add to or limit shows no way to get its next page, and no maxItems.',
  *find({ catalog: { spec }, operations }) {
    for (const operation of operations) {
      const { method, path, success } = operation;
      if (method !== 'GET' || path.endsWith('}') || success.headers.includes('link') || !success.media[0]) continue;
      const shape = new Shape(spec, [success.media[0].schema]);
      const candidates =
        shape.properties.size <= MOST_ENVELOPE_FIELDS
          ? [shape, ...[...shape.properties.values()].map((schemas) => shape.child(...schemas))]
          : [];
      const list = candidates.find(
        (candidate) => candidate.types.includes('array') && candidate.items.likelyTypes.includes('object'),
      );
      if (!list || list.limit('maxItems') !== undefined || hasNextLink(shape)) continue;
      const inputs = findPagingInputs(spec, operation);
      if (
        inputs.some(
          ({ name }) =>
            [PAGING_NAMES.token, PAGING_NAMES.after, PAGING_NAMES.page, PAGING_NAMES.offset].some((role) =>
              role.test(name),
            ) || /^(?:since|cursor|page)|position$/.test(name),
        )
      )
        continue;
      // Most lists without paging are short by nature. One that callers add to, or can limit, is not.
      const grows = !path.includes('{') && operations.some((other) => other.path === path && other.method === 'POST');
      if (!grows && !inputs.some(({ name }) => PAGING_NAMES.size.test(name))) continue;
      yield {
        operations: [operation],
        message:
          'An agent cannot tell whether this list is complete, or get the rest. Declare its paging parameters or Link header, or maxItems if it is always short.',
      };
    }
  },
};

const WRITE_VERBS =
  /^(?:create|add|update|delete|remove|destroy|cancel|send|reset|revoke|purge|approve|reject|enable|disable|activate|deactivate|unsubscribe|logout|restart|reboot|publish|set|clear|rotate|trigger|exchange)s?$/;
const READ_VERBS =
  /^(?:get|list|retrieve|return|fetch|read|show|find|search|check|count|download|export|describe|preview|view|query|watch)(?:e?s)?$/;

export const getLooksLikeWrite: AgentRule = {
  name: 'agent-get-looks-like-write',
  severity: 'warn',
  description: 'A GET is named like a write, so an agent would run it without confirmation.',
  *find({ operations }) {
    for (const operation of operations.filter(({ mutating, method }) => method === 'GET' && !mutating)) {
      const [said = '', next] = splitWords(operation.summary);
      const [named = ''] = splitWords(operation.id);
      const [routed = ''] = splitWords(getFixedSegments(operation.path).at(-1) ?? '');
      if (READ_VERBS.test(said)) continue;
      // "Updates" in a route, or "Set of …" in a summary, is a thing and not an order.
      const verb = [
        next === 'of' ? '' : said,
        ...[named, READ_VERBS.test(named) && operation.summary ? '' : routed].filter((word) => !isPlural(word)),
      ].find((word) => WRITE_VERBS.test(word));
      if (verb)
        yield {
          operations: [operation],
          message: `An agent runs a GET without confirmation, but "${verb}" suggests that this one changes something. Use another method, or set "x-mcp-confirm: true".`,
        };
    }
  },
};
