interface Served {
  url: string;
}

/** The value of one series, such as `sextant_errors_total{code="TIMEOUT"}`; 0 if it is absent. */
export async function metric({ url }: Served, series: string) {
  const lines = (await (await fetch(new URL('/metrics', url))).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? 0);
}

/** How many statements a gateway has sent. It has always sent some, so none means that the series is gone. */
export async function statementsOf(server: Served) {
  const count = await metric(server, 'sextant_database_statements_total');
  if (count === 0) throw new Error('The gateway does not count its statements');
  return count;
}
