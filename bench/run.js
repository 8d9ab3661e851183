// npm run bench [-- part ...] [--graph-explorer FILE]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';

const PARTS = {
  tokens: ['tokens'],
  search: ['search'],
  start: ['start'],
  growth: ['start', 'growth'],
  latency: ['latency'],
  lint: ['lint'],
  load: ['load'],
  corpus: ['corpus'],
};

const { values, positionals } = parseArgs({
  options: { 'graph-explorer': { type: 'string' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
console.log(
  `Node ${process.version}, ${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  const [file, part = 'default'] = PARTS[name];
  await (await import(`./${file}.js`))[part]({ graphExplorer: values['graph-explorer'] });
}
