export default {
  test: { globalSetup: './support/setup.js', testTimeout: 60_000, hookTimeout: 120_000, maxWorkers: 2 },
};
