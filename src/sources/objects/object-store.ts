/** Named files under one root: a folder, a web server or a bucket. Keys are separated by `/`. */
export interface ObjectStore {
  /** It holds no credentials. */
  readonly description: string;
  readonly remote: boolean;
  /** Whether a request was denied, which is also how some servers say that a key is absent. */
  readonly denied: boolean;
  /** A whole object, or null if it is absent. */
  get(key: string, maxBytes: number, request: StoreRequest): Promise<Buffer | null>;
  /** An object of any size, which must exist. */
  stream(key: string, request: StoreRequest): AsyncIterable<Buffer>;
  /** Null if the object is absent. */
  head(key: string, request: StoreRequest): Promise<{ size: number | null } | null>;
  /** The names in a folder (`''` or `a/`) in ascending order, subfolders ending in `/`. Null if it cannot list. */
  list(folder: string, limit: number, request: StoreRequest): Promise<string[] | null>;
  /** Readers see all of the object or none of it. */
  put(key: string, bytes: Buffer, request: PutRequest): Promise<void>;
}

export interface StoreRequest {
  signal: AbortSignal;
  /** How often to try through passing faults; if absent, as the store was told or else without end. */
  attempts?: number;
}

export interface PutRequest extends StoreRequest {
  /** Kept with the object by a store that can. */
  metadata?: Record<string, string>;
}

export function locate(store: ObjectStore, key: string): string {
  return `${store.description}/${key}`;
}
