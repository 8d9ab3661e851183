/** The size of a value as JSON. */
export const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));
