import { groupBy } from '../../base/collections.js';
import { asArray, asObject, getOwn } from '../../base/json.js';
import { getOperationObjects, getPathItem } from '../../catalog/entries.js';
import type { Media } from '../../catalog/operation.js';
import { chooseServer } from '../../request/servers.js';
import { getBodyShape } from '../../schema/operation-shapes.js';
import type { AgentRule } from './rule.js';

export const noServer: AgentRule = {
  name: 'agent-no-server',
  severity: 'warn',
  isBasic: true,
  description: 'An operation has no server with a host, so it cannot be called unless the user knows the address.',
  *find({ catalog, operations }) {
    for (const [servers, sharing] of groupBy(operations, (operation) =>
      operation.servers.length > 0 ? operation.servers : undefined,
    )) {
      const server = chooseServer(servers ?? [], { variables: {}, specUrl: catalog.spec.url });
      if (server instanceof URL) continue;
      const isOwn = servers !== undefined && servers !== catalog.spec.root.servers;
      const message = `An agent has nowhere to send its calls: ${server}. Give "servers" an absolute URL, with a default for each variable.`;
      yield { operations: sharing, message, ...(isOwn ? { at: () => ['servers'] } : { top: ['servers'] }) };
    }
  },
};

export const undeclaredPathParameter: AgentRule = {
  name: 'agent-undeclared-path-parameter',
  severity: 'error',
  isBasic: true,
  description: 'A variable of the path is not declared as a parameter.',
  *find({ catalog: { spec }, operations }) {
    for (const operation of operations.filter(({ problems }) => problems.length === 0)) {
      const item = getPathItem(spec, operation.path);
      const declared = [item, getOperationObjects(spec, item).get(operation.method)]
        .flatMap((holder) => asArray(holder?.parameters))
        .map((node) => spec.resolve(node));
      for (const { name } of operation.parameters.filter(({ location }) => location === 'path')) {
        if (declared.some((parameter) => String(parameter.name) === name && parameter.in === 'path')) continue;
        yield {
          operations: [operation],
          message: `An agent must guess what {${name}} is, since no parameter declares it. Add one with "in: path".`,
        };
      }
    }
  },
};

export const undeclaredSecurityScheme: AgentRule = {
  name: 'agent-undeclared-security-scheme',
  severity: 'error',
  isBasic: true,
  description: 'A security requirement names a scheme that is not defined.',
  *find({ catalog: { spec }, operations }) {
    const schemes = getOwn(spec.root.components, 'securitySchemes');
    for (const operation of operations) {
      for (const requirement of operation.security ?? []) {
        const place = asArray(spec.root.security).includes(requirement)
          ? { top: ['security'] }
          : { at: () => ['security'] };
        for (const name of Object.keys(requirement).filter((key) => !getOwn(schemes, key))) {
          yield {
            operations: [operation],
            ...place,
            message: `An agent's credential cannot be put in its place, since the scheme "${name}" is not defined. Add it to the security schemes.`,
          };
        }
      }
    }
  },
};

export const unsupportedBody: AgentRule = {
  name: 'agent-unsupported-body',
  severity: 'error',
  isBasic: true,
  description: 'No request can be made from the declared body.',
  *find({ catalog: { spec }, operations }) {
    const lacksFields = (media: Media) => {
      const types = getBodyShape(spec, media).likelyTypes;
      return types.length > 0 && !types.includes('object');
    };
    const isOpaque = ({ kind, type, schema }: Media) =>
      kind === 'binary' &&
      !/\*|octet-stream/.test(type) &&
      Object.keys(asObject(spec.resolve(schema).properties)).length > 0;
    const troubleOf = (media: Media) => {
      if (isOpaque(media)) return `its fields cannot be encoded as ${media.type}. Offer JSON too`;
      return (media.kind === 'form' || media.kind === 'multipart') && lacksFields(media)
        ? `${media.type} needs named fields. Make its schema an object`
        : undefined;
    };
    for (const operation of operations) {
      const troubles = operation.body?.media.map(troubleOf) ?? [];
      const declared = spec.resolve(
        getOperationObjects(spec, getPathItem(spec, operation.path)).get(operation.method)?.requestBody,
      );
      const isEmpty = declared.required === true && Object.keys(asObject(declared.content)).length === 0;
      const trouble = isEmpty
        ? 'it is required, but has no media type. Add one to "content"'
        : troubles.every(Boolean) && troubles[0];
      if (trouble)
        yield {
          operations: [operation],
          at: () => ['requestBody'],
          message: `An agent cannot send this body: ${trouble}.`,
        };
    }
  },
};
