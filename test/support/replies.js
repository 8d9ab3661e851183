import { reply } from './api.js';
import { scoutOn } from './library.js';
import { NOTES } from './specs.js';

export const READ = { operation: 'getNote', params: { id: '1' } };
export const typed = (type, content, status = 200) => reply(status, content, { 'content-type': type });
export const answered = async (answer, args, options) =>
  (await scoutOn(NOTES, () => answer, options)).send({ ...READ, ...args });
