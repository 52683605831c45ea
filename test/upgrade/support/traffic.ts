import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats a call from before `work` begins until after it has ended. No call is tried twice. */
export async function callThroughout<T>(call: () => Promise<T>, work: () => Promise<unknown>, callers = 1) {
  const answers: T[] = [await call()];
  const failures: string[] = [];
  const once = () =>
    call().then(
      (answer) => answers.push(answer),
      (error: Error) => failures.push([error, error.cause].filter(Boolean).join(': ')),
    );
  let working = true;
  const calling = Array.from({ length: callers }, async () => {
    while (working) await once().then(() => sleep(100));
    if (failures.length === 0) await once();
  });
  try {
    await work();
  } finally {
    working = false;
    await Promise.all(calling);
  }
  return { answers, failures };
}
