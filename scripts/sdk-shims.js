// Replaces the `_shims` modules of the MCP server and client packages in the bundled command.
//
// The originals load Ajv, which is slow to load and is not needed here. The server would use it only to check the
// answer to a form, and it checks its one form itself. The demo's client would use it only for tools that declare an
// output schema, and no tool does.
export { default as process } from 'node:process';

export const CORS_IS_POSSIBLE = false;

export class DefaultJsonSchemaValidator {
  getValidator() {
    return (data) => ({ valid: true, data });
  }
}
