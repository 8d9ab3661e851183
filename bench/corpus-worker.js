// A worker thread of corpus.js. It checks the specs that it is given, and posts one result for each.
import { parentPort, workerData } from 'node:worker_threads';
import { createScout } from '../dist/index.js';
import { everyId } from '../test/support/walk.js';

const MAX_SCHEMA_BYTES = 8000;
/** Every call is a dry run. This base URL makes sure that none could reach the hosts that the specs name. */
const UNUSED_BASE_URL = 'http://127.0.0.1:1';

const MAX_KIND_CHARACTERS = 90;
/** The space between two problems in a validation message. Each problem begins with "body" or "params". */
const BETWEEN_PROBLEMS = /(?<=\.) (?=body|params)/;
/** The path of the field that a problem begins with, such as "body.items[0].name". */
const FIELD_PATH = /^(?:body|params)\S* /;
/** What differs between problems of one kind: values, patterns, quoted text, notes, suggestions and numbers. */
const PROBLEM_DETAILS = /, not .*|\/.*\/|".*"|\(.*\)| Allowed.*| Did you.*|-?\d[\d.e+]*/g;

const results = [];
for (const spec of workerData) {
  results.push(await checkSpec(spec));
}
parentPort.postMessage(results);

async function checkSpec(spec) {
  const result = { spec, operations: 0, oversized: 0, failures: [] };
  try {
    const scout = await createScout({ spec, cacheDir: false, baseUrl: UNUSED_BASE_URL });
    for (const operation of everyId(scout)) {
      await checkOperation(scout, operation, result);
    }
  } catch (error) {
    result.broken = error.message;
  }
  return result;
}

/** Adds to the result whether the operation's schema is too big, and whether its own example is refused. */
async function checkOperation(scout, operation, result) {
  result.operations++;

  const asText = scout.describe({ operation, format: 'text' });
  const asJsonSchema = scout.describe({ operation, format: 'json-schema' });
  if (isOversized(asText) || isOversized(asJsonSchema)) result.oversized++;

  try {
    await scout.invoke({ operation, ...asText.example, dry_run: true });
  } catch ({ message }) {
    result.failures.push({ operation, kind: getFailureKind(message), message });
  }
}

function isOversized(schema) {
  return Buffer.byteLength(JSON.stringify(schema)) > MAX_SCHEMA_BYTES;
}

/** The first problem of a message without its names and numbers, so that failures of one kind can be counted. */
function getFailureKind(message) {
  const [firstProblem] = message.split(BETWEEN_PROBLEMS);
  return firstProblem.replace(FIELD_PATH, 'a value ').replace(PROBLEM_DETAILS, '…').slice(0, MAX_KIND_CHARACTERS);
}
