import { describeFileError } from '../base/errors.js';
import { stripMediaTypeParameters } from '../base/media-type.js';
import { tryDecodeUri } from '../base/paths.js';
import { extractPageText } from '../base/text.js';
import { ATTACHMENT, type Reply } from '../call/contract.js';
import type { Operation } from '../catalog/operation.js';
import type { Files } from '../store/files.js';
import type { Answer } from '../upstream/send.js';
import { type Content, isAttachment } from './decode.js';
import type { Results } from './results.js';

const MOST_ATTACHMENT_BYTES = 3 * 1024 * 1024;
const IMAGE_STARTS = { png: /^\x89PNG/, jpeg: /^\xff\xd8\xff/, gif: /^GIF8/, webp: /^RIFF.{4}WEBP/s };

/** A reply's content as a caller gets it: as data, as a saved file, or behind a handle. */
export async function bodyOf(
  content: Content,
  answer: Answer,
  { success }: Operation,
  files: Files,
  results: Results,
): Promise<Partial<Reply>> {
  if (content.kind === 'empty') return {};
  if (content.kind === 'json') return { data: content.data };
  if (content.kind === 'binary') return download(content, answer, files, results);
  if (content.isPage && success.media.length > 0 && success.media.every(({ kind }) => kind === 'json')) {
    return {
      data: answer.secrets.hide(extractPageText(content.data)),
      note: 'The API sent a web page, where its spec promises JSON. This is its text.',
    };
  }
  if (!isAttachment(answer) || answer.cut) return { data: content.data };
  const bytes = content.hadSecret ? Buffer.from(content.data) : answer.bytes;
  const { file, trouble } = await save(
    bytes,
    stripMediaTypeParameters(answer.headers['content-type'] ?? ''),
    answer,
    files,
  );
  return { data: content.data, note: file ? `Saved as ${file}.` : trouble };
}

async function download(
  { bytes, type }: Extract<Content, { kind: 'binary' }>,
  answer: Answer,
  files: Files,
  results: Results,
): Promise<Partial<Reply>> {
  const data = { type, size: bytes.length };
  const shownAs = bytes.length <= MOST_ATTACHMENT_BYTES && !answer.cut ? attachableType(bytes, type) : undefined;
  const attachment = shownAs ? { [ATTACHMENT]: { type: shownAs, bytes } } : {};
  const { file, trouble } = await save(bytes, type, answer, files);
  if (file) return { data: { ...data, file }, ...attachment };
  const note = `${trouble ?? ''} The bytes are kept as base64.`.trim();
  return { data, truncated: await results.keep(bytes.toString('base64'), note), ...attachment };
}

/** A model's API refuses the whole conversation for one image that is not what its label says. */
function attachableType(bytes: Buffer, label: string): string | undefined {
  if (label.startsWith('audio/')) return label;
  const [name] = Object.entries(IMAGE_STARTS).find(([, start]) => start.test(bytes.toString('latin1', 0, 12))) ?? [];
  return name && `image/${name}`;
}

async function save(bytes: Buffer, type: string, answer: Answer, files: Files) {
  if (files.folder === undefined) return {};
  try {
    return { file: await files.save(bytes, await suggestedName(answer), type) };
  } catch (error) {
    return { trouble: `It could not be saved: ${describeFileError(error)}.` };
  }
}

async function suggestedName({ headers, url }: Answer): Promise<string> {
  const disposition = await import('content-disposition');
  // The parser refuses raw UTF-8, which servers do send.
  const header = (headers['content-disposition'] ?? '').replace(/\P{ASCII}+/gu, encodeURIComponent);
  try {
    return tryDecodeUri(String(disposition.parse(header).parameters.filename ?? ''));
  } catch {
    return tryDecodeUri(url.pathname);
  }
}
