import type { SettingsSection } from '../setting.js';

export const API_SECTION: SettingsSection = {
  title: 'The API',
  settings: [
    {
      key: 'spec',
      kind: 'text',
      variable: 'OPENAPI_SCOUT_SPEC',
      help: 'The path or URL of the OpenAPI document',
      isPath: true,
    },
    {
      key: 'baseUrl',
      kind: 'text',
      flag: '--base-url <url>',
      help: 'The URL of the API. It replaces the servers in the spec',
    },
    {
      key: 'serverVariables',
      kind: 'pairs',
      flag: '--server-var <name=value>',
      help: "The value of a variable in the spec's server URL",
    },
    {
      key: 'specHeaders',
      kind: 'pairs',
      flag: "--spec-header <'Name: value'>",
      help: 'A header to send when downloading the spec',
    },
    {
      key: 'allowRefs',
      kind: 'list',
      flag: '--allow-ref <folder|origin>',
      help: 'Another folder or origin that a $ref in the spec may point to',
      isPath: true,
      splitsAtCommas: true,
    },
    {
      key: 'overlays',
      kind: 'list',
      flag: '--overlay <file>',
      help: 'An OpenAPI Overlay to apply to the spec',
      isPath: true,
      splitsAtCommas: true,
    },
    {
      key: 'workflows',
      kind: 'list',
      flag: '--workflow <file>',
      help: 'An Arazzo file. Its workflows are offered as operations',
      isPath: true,
      splitsAtCommas: true,
    },
  ],
};
