import { useRef, useState } from 'react';
import type { ApiError } from './api.ts';

export interface Action {
  busy: boolean;
  error?: ApiError;
  /** Does nothing while an earlier run is under way, so a double click acts once. */
  run(this: void, work: () => Promise<unknown>): Promise<void>;
}

export function useAction(): Action {
  const running = useRef(false);
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  async function run(work: () => Promise<unknown>): Promise<void> {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    // A form that cannot read its own fields throws before it has a promise.
    const error = await (async () => work())().then(
      () => undefined,
      (thrown: ApiError) => thrown,
    );
    running.current = false;
    setState({ busy: false, error });
  }
  return { ...state, run };
}
