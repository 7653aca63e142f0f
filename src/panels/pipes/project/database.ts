import { clear, createStore, delMany, getMany, keys, setMany, type UseStore } from 'idb-keyval'
import type { Database } from '../services.ts'

/** IndexedDB, opened on first use and again after a failure. */
export function browserDatabase(): Database {
  let store: UseStore | undefined
  async function use<T>(task: (store: UseStore) => Promise<T>): Promise<T> {
    try {
      store ??= createStore('tokenscope', 'projects')
      return await task(store)
    } catch (cause) {
      store = undefined
      throw cause
    }
  }
  return {
    getMany: (wanted) => use((store) => getMany(wanted, store)),
    keys: () => use((store) => keys<string>(store)),
    setMany: (records) => use((store) => setMany(records, store)),
    deleteMany: (unwanted) => use((store) => delMany(unwanted, store)),
    clear: () => use(clear),
  }
}
