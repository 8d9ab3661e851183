import { reply } from './api.js';
import { scoutOn } from './library.js';
import { NOTES } from './specs.js';

export const READ = { operation: 'getNote', params: { id: '1' } };

/** A reply with a content type. */
export const typed = (type, content, status = 200) => reply(status, content, { 'content-type': type });

/** The result of a read when the API gives this answer. */
export const answered = async (answer, args, options) =>
  (await scoutOn(NOTES, () => answer, options)).send({ ...READ, ...args });
