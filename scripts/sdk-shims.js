// Stands in for the MCP SDK's shims in the bundle. Its own load Ajv at start-up, only to check the answer to a form,
// and the server checks its one form itself.
export { default as process } from 'node:process';

export class DefaultJsonSchemaValidator {
  getValidator() {
    return (data) => ({ valid: true, data });
  }
}
