import { type Logger, pino } from 'pino';

export type Log = Pick<Logger, 'debug' | 'info' | 'warn' | 'error'>;

/** Replaces each secret, in every spelling that a URL or a JSON string can give it. */
export function redact(text: string, secrets: string[]): string {
  return secrets
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)])
    .reduce((clean, secret) => clean.replaceAll(secret, '[secret]'), text);
}

/** One JSON object a line. Secrets are cut from the finished line, so no field or error can carry one. */
export function createLog(
  level: string,
  secrets: string[],
  output: { write(line: string): unknown } = process.stdout,
): Log {
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // Libraries hang whole requests on their errors, players' names among them.
      serializers: { err: (error) => ({ message: error?.message, code: error?.code, stack: error?.stack }) },
    },
    { write: (line) => void output.write(redact(line, secrets)) },
  );
}

export const silentLog: Log = createLog('silent', []);
