export default {
  test: { include: ['test/*/**/*.test.js'], exclude: ['**/node_modules/**'] },
};
