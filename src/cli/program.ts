import { Command, Option } from 'commander';
import { NAME, VERSION } from '../base/product.js';
import { type Session, withEngine } from './open.js';
import { addSettings } from './settings/resolve.js';
import { API_SETTINGS, SETTINGS, type Settings, settingsIn } from './settings/table.js';
import { applyVariables, option } from './settings/variables.js';

const EXAMPLES = `
Examples:
  ${NAME} demo
  ${NAME} github.json                          serve it to an MCP client over stdio
  ${NAME} github.json --http 3000 --read-only
  ${NAME} search github.json create issue
  ${NAME} schema github.json issues/create
  ${NAME} call github.json issues/list-for-repo owner=nodejs repo=node --select '[].title'
  ${NAME} lint 'specs/*.yaml' --format sarif --output lint.sarif

<spec> is a file or a URL. Exit codes: 0 done, 1 findings or a failed call, 2 could not run.`;

const SETTINGS_NOTE = `
Secrets come from OPENAPI_SCOUT_TOKEN, OPENAPI_SCOUT_API_KEY, OPENAPI_SCOUT_BASIC or OPENAPI_SCOUT_AUTH_<SCHEME>,
and from \${NAME} inside --header. Each setting is also OPENAPI_SCOUT_<FLAG>, and a key of --config.`;

/** At a terminal every write asks, and a person's output is not cut to a model's budget. */
const FOR_A_PERSON: Settings = { confirm: 'human' };
const ENGINE_SETTINGS = [...API_SETTINGS, ...settingsIn('Results')];
const READING_KEYS = ['specHeaders', 'allowRefs', 'ca', 'cert', 'key', 'failSeverity'];
const SERVICE_KEYS = ['allowUnauthenticated', 'allowHosts', 'maxBodyBytes', 'timeout', 'logLevel'];

export function createProgram(): Command {
  const program = new Command(NAME)
    .description('An MCP server for APIs too big for one tool per endpoint, and a linter for their specs.')
    .version(VERSION)
    .exitOverride()
    .hook('preAction', applyVariables)
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText('after', EXAMPLES);

  const serve = program
    .command('serve', { isDefault: true })
    .summary('serve an API to MCP clients (the default)')
    .argument('[spec]')
    .addOption(option('--demo', 'Serve the bundled demo API'));
  addSettings(serve, [...ENGINE_SETTINGS, ...settingsIn('Server', 'HTTP')])
    .addHelpText('after', SETTINGS_NOTE)
    .action(async () => (await import('./commands/serve.js')).serve(serve));

  const onEngine = (
    name: string,
    usage: string,
    summary: string,
    run: (session: Session, command: Command) => void | Promise<void>,
  ) => {
    const command = program.command(name).summary(summary).usage(usage).argument('[arguments...]');
    const isCalling = name === 'call' || name === 'explore';
    addSettings(
      command,
      ENGINE_SETTINGS,
      ({ key }) => isCalling && ['baseUrl', 'headers', 'filesDir', 'timeout', 'validate'].includes(key),
    );
    command.addHelpText(
      'after',
      `\nIt also takes the filters, overlays, credentials and other API settings of "${NAME} serve --help".`,
    );
    return command.action(() => {
      const isWhole = isCalling && !command.opts().json;
      return withEngine(
        command,
        { ...(isCalling && FOR_A_PERSON), ...(isWhole && { maxResultBytes: Number.MAX_SAFE_INTEGER }) },
        (session) => run(session, command),
      );
    });
  };
  const browse =
    (name: 'search' | 'list' | 'schema') =>
    async ({ engine, words }: Session, command: Command) =>
      (await import('./commands/browse.js'))[name](engine, words, command.opts());
  const json = () => option('--json', "Print the tool's result");
  const cursor = () => new Option('--cursor <next>', 'With --json: the next page');
  const api = () => option('--api <name>', 'Only this API of the config');

  onEngine('search', '<spec> <words>', 'find operations', browse('search'))
    .addOption(option('--limit <n>', 'How many. Default 8'))
    .addOption(option('--group <group>', 'Only this group'))
    .addOption(api())
    .addOption(json());
  onEngine('list', '<spec> [group]', 'list the groups, or the operations of one', browse('list'))
    .addOption(api())
    .addOption(json())
    .addOption(cursor());
  onEngine('schema', '<spec> <operation> [part]', 'show what an operation takes and returns', browse('schema'))
    .option('--format <format>', 'text or json-schema')
    .addOption(json())
    .addOption(cursor());

  onEngine(
    'call',
    '<spec> <operation> [name=value ...]',
    'call an operation; a write is shown and asked for',
    async ({ engine, words }, command) => {
      const { call, askAtTerminal } = await import('./commands/call.js');
      const interrupted = new AbortController();
      process.once('SIGINT', () => interrupted.abort());
      const manner = {
        ...command.opts(),
        ask: process.stdin.isTTY ? askAtTerminal : undefined,
        signal: interrupted.signal,
      };
      if (!(await call(engine, words, manner))) process.exitCode = 1;
    },
  )
    .option('--body <JSON|@file>', 'The body. Its fields can be given as name=value too')
    .option('--content-type <type>', 'Where the operation takes several')
    .option('--each <JSON|@file>', 'A batch: a list of {params, body}')
    .option('--select <JMESPath>', 'What to print of the data')
    .option('--pages <n>', 'Fetch and join up to this many pages')
    .addOption(option('--dry-run', 'Print a curl command, and send nothing'))
    .option('-y, --yes', 'Send a write without asking')
    .addOption(json());

  onEngine('explore', '<spec>', 'search, read and call at a prompt', async ({ engine }) =>
    (await import('./commands/explore.js')).explore(engine),
  );

  onEngine('info', '<spec>', 'summarise an API, its credentials and its token cost', async ({ engine }, command) =>
    (await import('./commands/info.js')).info(engine, command.opts().json === true),
  ).addOption(option('--json', 'Print JSON'));
  onEngine(
    'export',
    '<spec> --format <format>',
    'write a smaller spec, tools, a reference or a skill',
    async ({ engine }, command) => (await import('./commands/export.js')).exportApi(engine, command.opts()),
  )
    .addOption(
      new Option('-f, --format <format>', 'Default markdown or html by the name of --output, or else openapi').choices([
        'openapi',
        'tools',
        'markdown',
        'html',
        'skill',
      ]),
    )
    .option('-o, --output <file>', 'Write it here. A spec is YAML if the name ends in .yaml')
    .addOption(api());

  const linting = (name: string, summary: string, keys: string[]) => {
    const command = program
      .command(name)
      .summary(summary)
      .argument('[spec...]', 'Files, globs or URLs, or - for stdin');
    command.addOption(
      option('-f, --format <format>', 'Default stylish').choices(['stylish', 'json', 'sarif', 'junit', 'github']),
    );
    command
      .addOption(option('-o, --output <file>', 'Write the report here'))
      .addOption(option('--verbose', 'Show every finding of each rule'));
    addSettings(
      command,
      SETTINGS.filter(({ key }) => keys.includes(key)).map((setting) => ({ ...setting, section: 'Options' })),
    );
    return command.action(async () => (await import('./commands/lint.js')).lint(command, name === 'validate'));
  };
  linting('lint', "run Spectral's rules, and rules for what trips agents", [
    ...READING_KEYS,
    'ruleset',
    'baseline',
    ...SERVICE_KEYS,
  ])
    .addOption(option('--update-baseline', 'Write the present findings to --baseline'))
    .option(
      '--http <[host:]port>',
      'Serve POST /lint and POST /validate. --timeout then limits each spec, to 60 s by default',
    );
  linting('validate', 'check quickly that a spec is valid and every operation can be served', READING_KEYS);

  program
    .command('demo')
    .summary('watch an MCP client use a small bundled API')
    .action(async () => (await import('./commands/demo.js')).demo());
  return program;
}
