import { messageOf } from '../base/errors.js';
import { asObject, type JsonObject } from '../base/json.js';
import { unreadable } from './parse.js';

export async function upgradeSwagger2(root: JsonObject, name: string): Promise<JsonObject> {
  const { convertObj } = (await import('swagger2openapi')).default;
  const { openapi: _mislabelled, ...swagger } = root;
  try {
    // The JSON round trip undoes YAML aliases, which the converter would rewrite twice.
    const input = JSON.parse(JSON.stringify({ ...swagger, swagger: '2.0' }));
    return asObject((await convertObj(input, { patch: true, warnOnly: true, resolve: false })).openapi);
  } catch (error) {
    throw unreadable(
      `${name}: this Swagger 2.0 document cannot be read: ${messageOf(error)}.`,
      'Mend that and try again.',
    );
  }
}
