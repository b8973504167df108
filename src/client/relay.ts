import type { HandleFieldPayload, RecordProxy, RecordSourceProxy } from 'relay-runtime';
import { type Answered, globalKeyOf } from './identity.ts';

interface Handler {
  update: (store: RecordSourceProxy, payload: HandleFieldPayload) => void;
}

type HandlerProvider = (handle: string) => Handler;

/** Relay's `@connection` joins only `edges`, and would leave `nodes` with the latest page alone. */
function joiningNodes(edges: Handler): Handler {
  return {
    update(store, payload) {
      const joined = (): RecordProxy | null | undefined =>
        store.get(payload.dataID)?.getLinkedRecord(payload.handleKey);
      const [nodesBefore, edgesBefore] = ['nodes', 'edges'].map(
        (list) => joined()?.getLinkedRecords(list) ?? [],
      );
      edges.update(store, payload);
      const page = store.get(payload.dataID)?.getLinkedRecord(payload.fieldKey)?.getLinkedRecords('nodes');
      const { after, before } = payload.args;
      if (!page || (after == null && before == null) || edgesBefore!.length === 0) return;
      // Relay drops a page that does not continue the list, and a node that it has already.
      const added = (joined()?.getLinkedRecords('edges')?.length ?? 0) > edgesBefore!.length;
      const known = new Set(nodesBefore!.map((node) => node.getDataID()));
      const fresh = added ? page.filter((node) => !known.has(node.getDataID())) : [];
      joined()?.setLinkedRecords(
        after == null ? [...fresh, ...nodesBefore!] : [...nodesBefore!, ...fresh],
        'nodes',
      );
    },
  };
}

/** Options for Relay's `Environment`. Give it `DefaultHandlerProvider` from `relay-runtime`. */
export function relayEnvironment(defaultHandlers: HandlerProvider): {
  getDataID: (object: Answered, typename: string) => string | undefined;
  handlerProvider: HandlerProvider;
} {
  return {
    getDataID: (object, typename) => globalKeyOf(typename, object),
    handlerProvider: (handle) =>
      handle === 'connection' ? joiningNodes(defaultHandlers(handle)) : defaultHandlers(handle),
  };
}
