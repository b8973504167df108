// Preloaded in every Node process of a test run. It refuses a connection or a name look-up that would leave
// loopback, before any socket is opened, and notes it in a file, since the product would only try again.
import dns from 'node:dns';
import { appendFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isIP, Socket } from 'node:net';

function isLoopback(host) {
  return isIP(host) ? /^((::ffff:)?127\.|::1$)/i.test(host) : /^localhost\.?$/i.test(host);
}

function refusal(host) {
  const attempts = process.env.LOOPBACK_GUARD_FILE;
  if (attempts) appendFileSync(attempts, `${host} (${process.argv.slice(1, 3).join(' ')})\n`);
  return Object.assign(new Error(`Tests may not reach ${host}`), { code: 'EPASTLOOPBACK' });
}

/** A caller's own look-up may give any name a loopback address, so it is judged by its answer. */
function checkedLookup(lookup) {
  return (name, options, callback) =>
    lookup(name, options, (error, found, family) => {
      const addresses = error ? [] : [found].flat().map((each) => each.address ?? each);
      const outside = addresses.find((address) => !isLoopback(address));
      callback(outside ? refusal(outside) : error, found, family);
    });
}

const connect = Reflect.get(Socket.prototype, 'connect');
Socket.prototype.connect = function (...args) {
  // `net.connect` passes its arguments as one list.
  const given = Array.isArray(args[0]) ? args[0] : args;
  const options = typeof given[0] === 'object' ? given[0] : { host: given[1] };
  const { host, path, lookup } = options;
  if (path || typeof host !== 'string' || host === '' || isLoopback(host)) return connect.apply(this, args);
  if (lookup && !isIP(host)) {
    given[0] = { ...options, lookup: checkedLookup(lookup) };
    return connect.apply(this, args);
  }
  const error = refusal(host);
  this.connecting = true;
  process.nextTick(() => this.destroy(error));
  return this;
};

function guardNames(owner, method, isAllowed) {
  const original = owner[method];
  owner[method] = function (name, ...rest) {
    if (isAllowed(name, this)) return original.call(this, name, ...rest);
    const callback = rest.at(-1);
    return typeof callback === 'function'
      ? process.nextTick(callback, refusal(name))
      : Promise.reject(refusal(name));
  };
}

const asksLoopback = (_, resolver) =>
  resolver.getServers().every((server) => /^(127\.|\[?::1\b)/.test(server));
for (const api of [dns, dns.promises]) {
  guardNames(api, 'lookup', (name) => !name || isIP(name) || isLoopback(name));
  for (const method of ['resolve4', 'resolve6']) guardNames(api.Resolver.prototype, method, asksLoopback);
}
syncBuiltinESMExports();
