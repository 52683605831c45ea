const grouped = (operator: string, by: string, inner: string): string =>
  by ? `${operator} by (${by}) (${inner})` : `${operator}(${inner})`;

export const sum = (series: string, by = ''): string => grouped('sum', by, series);

/** For what every replica reads from the one database. */
export const max = (series: string, by = ''): string => grouped('max', by, series);

export const rate = (counter: string, by = ''): string => sum(`rate(${counter}[$__rate_interval])`, by);

/** For events too rare to read as a rate. */
export const perHour = (counter: string, by = ''): string => sum(`increase(${counter}[1h])`, by);

/** Over the dashboard's time range. */
export const total = (counter: string, by = ''): string => sum(`increase(${counter}[$__range])`, by);

export const quantile = (share: number, buckets: string, by = ''): string =>
  `histogram_quantile(${share}, ${rate(buckets, by ? `${by}, le` : 'le')})`;

/** Makes selectors that all have the matchers in `scope`. */
export const within =
  (scope: string) =>
  (metric: string, ...matchers: string[]): string =>
    `${metric}{${[scope, ...matchers].join(', ')}}`;
