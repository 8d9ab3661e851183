// When an ES module imports one of Node's modules, Node reads every export of it. For the modules below, that loads
// the standard streams, Web Crypto and, on Node 22, a WebSocket client. With `require`, they stay unloaded.
const SLOW_TO_IMPORT = /^node:(?:crypto|http|process)$/;
const NAMESPACE = 'required';

export const requireBuiltinsPlugin = {
  name: NAMESPACE,
  setup(plugin) {
    plugin.onResolve({ filter: SLOW_TO_IMPORT }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: NAMESPACE } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};
