import { installed } from './places.js';

export const SPECTRAL_CLI = installed('@stoplight/spectral-cli/dist/index.js');

/** Findings in an order and a form in which two linters can be compared. */
export function comparable(json) {
  return JSON.parse(json)
    .map(({ code, path, range, message, severity, source }) =>
      JSON.stringify([source, range, code, path.map(String), severity, message]),
    )
    .sort();
}
