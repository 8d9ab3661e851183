import { groupBy, unique } from '../../base/collections.js';
import { formatList } from '../../base/suggestions.js';
import { toPlainText } from '../../base/text.js';
import { type AgentRule, atParameter, inputsOf } from './rule.js';

export const inputDescription: AgentRule = {
  name: 'agent-input-description',
  severity: 'info',
  description: 'A required parameter or body field has no description.',
  *find(subject) {
    for (const operation of subject.operations) {
      for (const { label, shape, required, at } of inputsOf(subject, operation)) {
        // Allowed values or an object's own fields say what to pass.
        const speaksForItself =
          shape.values ||
          shape.broken ||
          shape.properties.size > 0 ||
          shape.items.properties.size > 0 ||
          shape.options.length > 0 ||
          shape.isBinary;
        if (
          !required ||
          speaksForItself ||
          shape.all('description').some((text) => typeof text === 'string' && text.trim())
        )
          continue;
        yield {
          operations: [operation],
          at,
          message: `An agent must guess what to pass as the required ${label}. Describe it, and say where its value comes from.`,
        };
      }
    }
  },
};

const VALUE = String.raw`[\x60"']?[\w-]+[\x60"']?`;
const LISTING = new RegExp(
  String.raw`\b(?:one of(?: the following(?: values)?)?|(?:possible|allowed|valid|accepted|supported|available) (?:values|options)(?: are| is)?|(?:can|must) be either)\s*:?\s+(?:[-*] )?(${VALUE}(?:(?:,\s*(?:or |and )?|\s+(?:or|and|[-*|])\s+)${VALUE})+)\s*(?:[.;)](?!\w)|$)`,
  'i',
);

export const enumInProse: AgentRule = {
  name: 'agent-enum-in-prose',
  severity: 'warn',
  description: "An input's description lists the allowed values, but its schema has no enum.",
  *find(subject) {
    for (const operation of subject.operations) {
      for (const { label, shape, at } of inputsOf(subject, operation)) {
        const item = shape.types.includes('array') ? shape.items : shape;
        if (item.values || item.get('pattern') || item.types.join() !== 'string') continue;
        const prose = toPlainText(shape.description.slice(0, 2000));
        // A list of several in one string, or one that is open to more, is no enum.
        if (/\b(?:separated|delimited|such as|for example|e\.g\.|custom|any other|prefix)/i.test(prose)) continue;
        const values = unique(LISTING.exec(prose)?.[1]?.match(/[\w][\w-]*/g) ?? []).filter(
          (word) => word !== 'or' && word !== 'and',
        );
        if (values.length < 2) continue;
        yield {
          operations: [operation],
          at,
          message: `A wrong value for the ${label} is not caught before it is sent, since only prose lists ${formatList(values, 5)}. Add them as an enum.`,
        };
      }
    }
  },
};

export const parameterCollision: AgentRule = {
  name: 'agent-parameter-collision',
  severity: 'warn',
  description: 'Two parameters of an operation have the same name, apart from case.',
  *find({ operations }) {
    for (const operation of operations) {
      for (const [first, second] of groupBy(operation.parameters, ({ name }) => name.toLowerCase()).values()) {
        if (!first || !second) continue;
        const message = `An agent will mix up the ${first.location} parameter "${first.name}" and the ${second.location} parameter "${second.name}". Rename one; a path parameter can be renamed without changing the API.`;
        yield { operations: [operation], at: atParameter(second.name, second.location), message };
      }
    }
  },
};
