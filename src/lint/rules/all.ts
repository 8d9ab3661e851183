import { getLooksLikeWrite, noPaging } from './behaviour.js';
import { noServer, undeclaredPathParameter, undeclaredSecurityScheme, unsupportedBody } from './callable.js';
import { invalidExtension } from './extensions.js';
import { indistinguishable, notFound } from './findable.js';
import { enumInProse, inputDescription, parameterCollision } from './input-rules.js';

export const AGENT_RULES = [
  noServer,
  undeclaredPathParameter,
  undeclaredSecurityScheme,
  unsupportedBody,
  invalidExtension,
  notFound,
  indistinguishable,
  getLooksLikeWrite,
  parameterCollision,
  enumInProse,
  inputDescription,
  noPaging,
];
