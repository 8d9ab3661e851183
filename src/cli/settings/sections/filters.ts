import type { SettingsSection } from '../setting.js';

export const FILTERS_SECTION: SettingsSection = {
  title: 'Filters',
  settings: [
    {
      key: 'tags',
      kind: 'list',
      flag: '--tag <tag>',
      help: 'Offer only the operations that have this tag or are in this group',
      splitsAtCommas: true,
    },
    {
      key: 'excludeTags',
      kind: 'list',
      flag: '--exclude-tag <tag>',
      help: 'Hide the operations that have this tag or are in this group',
      splitsAtCommas: true,
    },
    {
      key: 'methods',
      kind: 'list',
      flag: '--method <method>',
      help: 'Offer only the operations with this HTTP method',
      splitsAtCommas: true,
    },
    {
      key: 'excludeMethods',
      kind: 'list',
      flag: '--exclude-method <method>',
      help: 'Hide the operations with this HTTP method',
      splitsAtCommas: true,
    },
    {
      key: 'paths',
      kind: 'list',
      flag: '--path <glob>',
      help: 'Offer only the operations whose path matches this glob, such as /repos/**',
      splitsAtCommas: true,
    },
    {
      key: 'excludePaths',
      kind: 'list',
      flag: '--exclude-path <glob>',
      help: 'Hide the operations whose path matches this glob',
      splitsAtCommas: true,
    },
    {
      key: 'operations',
      kind: 'list',
      flag: '--operation <id|glob|@file>',
      help: 'Offer only the operations with this id or route. @file reads one from each line of a file',
      splitsAtCommas: true,
    },
    {
      key: 'excludeOperations',
      kind: 'list',
      flag: '--exclude-operation <id|glob|@file>',
      help: 'Hide the operations with this id or route. @file reads one from each line of a file',
      splitsAtCommas: true,
    },
    {
      key: 'descriptions',
      kind: 'list',
      flag: '--description <regex>',
      help: 'Offer only the operations whose summary or description matches this regular expression',
    },
    {
      key: 'excludeDescriptions',
      kind: 'list',
      flag: '--exclude-description <regex>',
      help: 'Hide the operations whose summary or description matches this regular expression',
    },
  ],
};
