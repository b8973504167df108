// The page at `/`.
import { hash } from 'node:crypto';
import type { Page } from './page.ts';

const STYLE = `
:root { color-scheme: light dark; --page: #f6f5f1; --card: #fff; --ink: #16202c; --faint: #5d6875; --line: #e2e0d8;
  --accent: #1f4fd8; --on-accent: #fff; --good: #13794b; --warn: #a35a00; }
@media (prefers-color-scheme: dark) { :root { --page: #0e141b; --card: #161e28; --ink: #e9edf2; --faint: #94a1b0;
  --line: #273240; --accent: #86a8ff; --on-accent: #0e141b; --good: #55d196; --warn: #f0b25a; } }
* { box-sizing: border-box; }
body { margin: 0; min-height: 100vh; display: grid; place-items: center; padding: 24px; background: var(--page);
  color: var(--ink); font: 16px/1.5 system-ui, sans-serif; }
main { width: min(620px, 100%); min-width: 0; }
h1 { display: flex; align-items: center; gap: 12px; margin: 0; font-size: 34px; letter-spacing: -0.02em; }
h1 svg { width: 40px; color: var(--accent); }
p { margin: 6px 0 0; color: var(--faint); overflow-wrap: anywhere; }
section { margin: 28px 0; padding: 24px; background: var(--card); border: 1px solid var(--line); border-radius: 14px; }
header { display: flex; justify-content: space-between; align-items: baseline; gap: 16px; }
h2 { margin: 0; font-size: 20px; }
#state { font-weight: 600; color: var(--warn); white-space: nowrap; }
#state::before { content: '● '; }
#state.good { color: var(--good); }
#problem { color: var(--warn); }
#track { height: 6px; margin: 20px 0; border-radius: 3px; background: var(--line); overflow: hidden; }
#bar { width: 0; height: 100%; background: var(--accent); transition: width 0.4s; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 16px; margin: 0; }
dt { font-size: 13px; color: var(--faint); }
dd { margin: 0; font-size: 22px; font-weight: 600; font-variant-numeric: tabular-nums; }
nav { display: flex; flex-wrap: wrap; align-items: center; gap: 12px 22px; }
a, nav span { color: var(--faint); }
a.main { margin-right: auto; padding: 11px 22px; border-radius: 9px; background: var(--accent); color: var(--on-accent);
  font-weight: 600; text-decoration: none; }
`;

const SCRIPT = `
const query = '{ status { passphrase oldestLedger latestLedger latestLedgerClosedAt sourceLedger } }';
const show = (id, text) => (document.getElementById(id).textContent = text);
const number = (value) => (value === null ? '–' : value.toLocaleString('en'));
function ago(time) {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [unit, size] = [['day', 86400], ['hour', 3600], ['minute', 60]].find(([, size]) => seconds >= size) ?? ['second', 1];
  return new Intl.RelativeTimeFormat('en', { style: 'short' }).format(-Math.floor(seconds / size), unit);
}
async function refresh() {
  let ready = false;
  try {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ query }) };
    const [{ data }, readiness] = await Promise.all([fetch('graphql', post), fetch('ready')].map(async (reply) => (await reply).json()));
    ready = readiness.ready;
    show('state', ready ? 'Caught up' : 'Not ready');
    show('problem', readiness.reason ?? '');
    if (data) {
      const { passphrase, oldestLedger, latestLedger, latestLedgerClosedAt, sourceLedger } = data.status;
      show('passphrase', passphrase);
      show('latest', number(latestLedger));
      show('oldest', number(oldestLedger));
      show('closed', latestLedgerClosedAt ? ago(latestLedgerClosedAt) : '–');
      const done = (latestLedger - oldestLedger + 1) / (Math.max(sourceLedger, latestLedger) - oldestLedger + 1);
      document.getElementById('bar').style.width = latestLedger === null ? 0 : 100 * done + '%';
    }
  } catch {
    show('state', 'Unreachable');
  }
  document.getElementById('state').className = ready ? 'good' : '';
  setTimeout(refresh, 2000);
}
refresh();
`;

const MARK =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 40" fill="none" stroke="currentColor" stroke-width="2.5" ' +
  'stroke-linecap="round" stroke-linejoin="round" aria-hidden="true">' +
  '<path d="M20 7 5 30a28 28 0 0 0 30 0zM20 7l5 30M11 21h18"/><circle cx="20" cy="6" r="2.5"/></svg>';

export const ICON = `data:image/svg+xml,${encodeURIComponent(MARK.replace('currentColor', '#4c74e8'))}`;

const TITLES: Record<string, string> = {
  mainnet: 'Mainnet',
  testnet: 'Testnet',
  simulated: 'Simulated network',
};

const page = (title: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sextant</title>
<link rel="icon" href="${ICON}">
<style>${STYLE}</style>
<main>
  <h1>${MARK}Sextant</h1>
  <p>A GraphQL gateway over indexed Stellar data.</p>
  <section>
    <header><h2>${title}</h2><span id="state" role="status">Connecting</span></header>
    <p id="passphrase"></p>
    <p id="problem"></p>
    <div id="track"><div id="bar"></div></div>
    <dl>
      <div><dt>Oldest ledger</dt><dd id="oldest">–</dd></div>
      <div><dt>Latest ledger</dt><dd id="latest">–</dd></div>
      <div><dt>Closed</dt><dd id="closed">–</dd></div>
    </dl>
  </section>
  <nav>
    <a class="main" href="graphql">Open GraphiQL</a>
    <span><a href="health">Health</a> · <a href="ready">Readiness</a> · <a href="metrics">Metrics</a></span>
  </nav>
</main>
<script>${SCRIPT}</script>
</html>
`;

export function landingPage(networkName: string): Page {
  const html = page(TITLES[networkName] ?? 'Private network');
  const allowed = (text: string): string => `'sha256-${hash('sha256', text, 'base64')}'`;
  const headers = {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': `default-src 'self' data:; script-src ${allowed(SCRIPT)}; style-src ${allowed(STYLE)}`,
    'cache-control': 'no-cache',
  };
  return () => ({ status: 200, headers, body: html });
}
