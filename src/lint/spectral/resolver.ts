import { pathToFileURL } from 'node:url';
import stock from '@stoplight/spectral-ref-resolver';
import { decodeText } from '../../base/decode.js';
import { getErrorMessage } from '../../base/errors.js';
import { isWebUrl, tryDecodeUri } from '../../base/paths.js';
import { checkYamlLimits } from '../../spec/parse.js';
import { ReferencePolicy } from '../../spec/reference-policy.js';
import { type Fetcher, formatLocation, readSource, type SourceContent } from '../../spec/source.js';
import { resolveLocally } from './local-resolver.js';

type Resolver = InstanceType<typeof stock.Resolver>;

/** Spectral's own resolver reads any file and URL. This one keeps to the rules of serving. */
export function resolverFor(
  { url: home }: SourceContent,
  fetcher: Fetcher,
  allowRefs: readonly string[],
  onFile: (name: string) => void,
): Resolver {
  const policy = new ReferencePolicy(home, allowRefs);
  const read = async (text: string) => {
    const location = isWebUrl(text) || text.startsWith('file:') ? new URL(text) : pathToFileURL(tryDecodeUri(text));
    await policy.check(location);
    const { bytes, name } = await readSource({ name: formatLocation(location), location }, (url) =>
      fetcher(url, (target) => policy.check(target)),
    );
    onFile(name);
    await checkYamlLimits(decodeText(bytes), name);
    return decodeText(bytes);
  };
  // Spectral puts an error's class into the finding's message.
  const guarded = {
    resolve: (ref: object) => read(String(ref)).catch((error) => Promise.reject(new Error(getErrorMessage(error)))),
  };
  const resolver = new stock.Resolver({ resolvers: { file: guarded, http: guarded, https: guarded } });
  const resolveFully = resolver.resolve.bind(resolver);
  resolver.resolve = async (document, options) =>
    (resolveLocally(document, options?.baseUri ?? '') as Awaited<ReturnType<Resolver['resolve']>> | undefined) ??
    resolveFully(document, options);
  return resolver;
}
