import { MemoryStore } from '../../src/store/store.js';
import { testShares } from '../support/store-shares.js';

testShares((maxBytes, whenFull) => new MemoryStore(maxBytes, whenFull));
