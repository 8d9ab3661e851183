// swagger2openapi ships no types. This declares the one function that is used.
declare module 'swagger2openapi' {
  const converter: {
    convertObj(swagger: Record<string, unknown>, options: Record<string, unknown>): Promise<{ openapi: unknown }>;
  };
  export default converter;
}
