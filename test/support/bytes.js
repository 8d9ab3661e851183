export const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));
