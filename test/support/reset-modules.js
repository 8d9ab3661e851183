import { vi } from 'vitest';

// Unit files share a worker. This gives each file its own copy of the source modules, so that a cache or a `vi.mock`
// of one file does not reach the next. Packages stay loaded, because loading them is what takes the time.
vi.resetModules();
