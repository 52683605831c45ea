import { useEffect, useState } from 'react';
import type { ReactNode } from 'react';

const SHOWN_MS = 6000;

let show: ((toast: { text: string }) => void) | undefined;

/** Says briefly how an action ended, also to a screen reader. */
export const toast = (text: string): void => show?.({ text });

export function Toasts(): ReactNode {
  const [shown, setShown] = useState<{ text: string }>();
  useEffect(() => {
    show = setShown;
    const timer = setTimeout(() => setShown(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div className="toast" role="status">
      {shown && <p>{shown.text}</p>}
    </div>
  );
}
