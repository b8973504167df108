import { OperatorError } from '../../runtime/operator-error.ts';
import type { HttpAddress } from '../http/address.ts';
import { exchange, type HttpReply } from '../http/exchange.ts';
import { locate } from './object-store.ts';
import { type ObjectRequest, type RemoteSettings, RemoteStore } from './remote-store.ts';

/** A plain web server, which can neither list nor store. */
export class WebStore extends RemoteStore {
  readonly #address: HttpAddress;

  constructor(address: HttpAddress, settings: RemoteSettings) {
    super(address.description, settings);
    this.#address = address;
  }

  async list(): Promise<null> {
    return null;
  }

  async put(): Promise<void> {
    throw new OperatorError(`cannot write to ${this.description}: give a folder or an s3:// address`);
  }

  protected send({ method, key, headers, signal }: ObjectRequest): Promise<HttpReply> {
    return exchange({
      url: this.#address.url(key),
      method,
      headers: { ...this.#address.headers(), ...headers },
      name: locate(this, key),
      timeoutMs: this.settings.timeoutMs,
      signal,
    });
  }
}
