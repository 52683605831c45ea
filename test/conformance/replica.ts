import { startAgent } from '../../agent/start.ts';
import { createLogger } from '../../telemetry/logger.ts';

const { credentials, ...options } = JSON.parse(process.argv[2]!);
const running = await startAgent({
  ...options,
  credentials: () => credentials,
  log: createLogger('warn'),
  host: '127.0.0.1',
  port: 0,
  internalPort: 0,
});
process.once('disconnect', () => process.exit());
process.send!(Number(new URL(running.url).port));
