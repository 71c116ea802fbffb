import { expect } from 'vitest';

const SAMPLE =
  /^([a-zA-Z_:][\w:]*(?:\{(?:\w+="(?:[^"\\]|\\.)*",?)*\})?) (NaN|[+-]Inf|-?[\d.]+(?:e[+-]?\d+)?)$/i;

/** A process's samples by name and labels. Fails on a line that Prometheus could not read. */
export async function metricsOf(running) {
  const response = await running.get('/metrics');
  expect(response.headers.get('content-type')).toMatch(/^text\/plain.*version=0\.0\.4/);
  const lines = (await response.text()).split('\n').filter((line) => line && !line.startsWith('# '));
  expect(lines.filter((line) => !SAMPLE.test(line))).toEqual([]);
  const samples = lines.map((line) => SAMPLE.exec(line));
  return Object.fromEntries(
    samples.map(([, name, value]) => [name, Number(value.replace('Inf', 'Infinity'))]),
  );
}
