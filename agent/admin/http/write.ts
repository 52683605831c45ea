import type { Response } from 'express';

/** Resolves when the client is ready for more, or has gone: a slow reader never piles data up here. */
export async function writeAndWait(response: Response, text: string): Promise<void> {
  if (response.destroyed || response.write(text)) return;
  await new Promise<void>((resolve) => {
    const done = (): void => {
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.on('drain', done).on('close', done);
  });
}
