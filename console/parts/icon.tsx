import type { ReactNode } from 'react';

const RING = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18';

const PATHS = {
  overview: 'M4 4h6v9H4zM14 4h6v5h-6zM14 13h6v7h-6zM4 17h6v3H4z',
  approve: `${RING}M8.5 12.3l2.4 2.4 4.6-5`,
  chart: 'M4 4v16h16M8 15l4-5 3 3 5-6',
  tag: 'M4 4h8l8 8-8 8-8-8zM8.5 8.5h.01',
  layers: 'M12 4l9 4.5-9 4.5-9-4.5zM3 12.5l9 4.5 9-4.5M3 16.5l9 4.5 9-4.5',
  building: 'M5 20V4h10v16M15 10h4v10M3 20h18M9 8h2M9 12h2M9 16h2',
  server: 'M4 5h16v6H4zM4 13h16v6H4zM7.5 8h.01M7.5 16h.01',
  send: 'M20 4L4 10.5l6.5 3 3 6.5zM20 4l-9.5 9.5',
  person: 'M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M5 20c0-3 3-5 7-5s7 2 7 5',
  shield: 'M12 3l7 3v6c0 4-3 7.5-7 9-4-1.5-7-5-7-9V6z',
  image: 'M4 5h16v14H4zM4 16l5-5 5 5 2-2 4 4M15.5 9h.01',
  clipboard: 'M8 5H6v16h12V5h-2M9 3h6v4H9zM9 12h6M9 16h4',
  pencil: 'M4 20l1-4L16 5l3 3L8 19zM14 7l3 3',
  alert: 'M12 4l9 16H3zM12 10v4M12 17h.01',
  info: `${RING}M12 11v5M12 8h.01`,
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  key: 'M8 12a4 4 0 1 0 0 8 4 4 0 0 0 0-8M11 13l9-9M16 8l3 3',
  search: 'M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14M16 16l4 4',
  check: 'M5 12.5l4.5 4.5L19 7',
  close: 'M6 6l12 12M18 6L6 18',
  plus: 'M12 5v14M5 12h14',
  contrast: `${RING}M12 3v18M12 8l5-3M12 13l8-4.5M12 18l9-5`,
  leave: 'M10 4H5v16h5M15 8l4 4-4 4M19 12H9',
};
export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}

export const Logo = (): ReactNode => (
  <img src={new URL('../icon.svg', import.meta.url).href} alt="" width={32} height={32} />
);
