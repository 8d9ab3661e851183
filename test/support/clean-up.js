import { beforeAll, onTestFinished } from 'vitest';

/** Set only while `startOnce` starts something. */
let sharedCleanUps;

/** Runs `cleanUp` when the test ends or, inside `startOnce`, when the last test of the group ends. */
export function cleanUpLater(cleanUp) {
  if (sharedCleanUps) {
    sharedCleanUps.push(cleanUp);
  } else {
    onTestFinished(cleanUp);
  }
}

/** Starts servers that all tests of a `describe` share. That saves time, because a new process takes up to a second. */
export function startOnce(start) {
  beforeAll(async () => {
    const cleanUps = [];
    const cleanUpAll = () => Promise.all(cleanUps.map((cleanUp) => cleanUp()));

    sharedCleanUps = cleanUps;
    try {
      await start();
    } catch (error) {
      await cleanUpAll();
      throw error;
    } finally {
      sharedCleanUps = undefined;
    }
    return cleanUpAll;
  });
}
