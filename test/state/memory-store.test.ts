import { MemoryStore } from '../../src/state/memory-store.js'
import { recordStoreSuite } from '../support/record-store-suite.js'

recordStoreSuite('the store in memory', () => new MemoryStore())
