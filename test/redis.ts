import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOW_TO_GET = 'install redis-server, with "apt-get install redis-server" or "brew install redis"';
const isInstalled = spawnSync('redis-server', ['--version']).status === 0;

/** For `describe.skipIf(!hasRedis)`. In CI nothing is skipped, so `startRedis` fails there without a server. */
export const hasRedis = isInstalled || Boolean(process.env.CI);

/** Marks a suite's title, so that a skipped one says why. */
export const needsRedis = (title) => (hasRedis ? title : `${title} (skipped: ${HOW_TO_GET})`);

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A real, append-only redis-server of the caller's own. */
export async function startRedis(extraArgs = []) {
  if (!isInstalled) throw new Error(`This test needs Redis: ${HOW_TO_GET}.`);
  const dir = mkdtempSync(join(tmpdir(), 'roundabout-redis-'));
  let port;
  let server;
  const killOnExit = () => server?.kill('SIGKILL');

  async function resume() {
    if (server) return;
    const settings = [
      '--port',
      `${port}`,
      '--bind',
      '127.0.0.1',
      '--dir',
      dir,
      '--save',
      '',
      '--appendonly',
      'yes',
    ];
    const child = spawn('redis-server', [...settings, ...extraArgs], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    server = child;
    let output = '';
    await new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => {
        output = (output + text).slice(-4000);
        if (/ready to accept connections/i.test(output)) resolve();
      });
      child.on('error', reject).on('exit', () => {
        server = undefined;
        reject(new Error(`redis-server did not start:\n${output}`));
      });
    });
  }

  async function pause() {
    // Unlike 'exit', this also waits for a child that is rewriting the append-only file.
    if (server?.kill('SIGKILL')) await once(server, 'close');
  }

  async function stop() {
    await pause();
    process.off('exit', killOnExit);
    rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
  }

  process.setMaxListeners(process.getMaxListeners() + 1).on('exit', killOnExit);
  // Another process can take a free port before the server does.
  for (let tries = 1; !server; tries++) {
    port = await freePort();
    await resume().catch(async (error) => {
      if (tries < 3) return;
      await stop();
      throw error;
    });
  }
  return {
    url: `redis://127.0.0.1:${port}`,
    dir,
    stop,
    /** Kills the server. Its data is kept. */
    pause,
    /** Starts it again on the same port. */
    resume,
  };
}
