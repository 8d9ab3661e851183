import { createScout } from './library.js';
import { everyId } from './walk.js';

/** Opens a spec with the library. Gives its warnings, and a function that describes every operation. */
export async function opened(spec, options) {
  const warnings = [];
  const scout = await createScout({ spec, onWarning: (message) => warnings.push(message), ...options });
  return { scout, warnings, schemas: () => everyId(scout).map((operation) => scout.describe({ operation })) };
}
