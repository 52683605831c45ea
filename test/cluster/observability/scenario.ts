/** Series in promtool's notation, one sample a minute: `0+60x10` starts at 0 and adds 60 ten times. */
export type Series = Record<string, string>;

export interface Scenario {
  minute: number;
  series: Series;
  /** In place of its case's. */
  labels?: Record<string, string>;
}

export interface AlertCase {
  /** Of the one alert that fires, apart from its name and severity. */
  labels: Record<string, string>;
  fires: Record<string, Scenario>;
  quiet: Record<string, Scenario>;
}

export const TENANT = { namespace: 'news', tenant: 'harbor' };
export const OPERATOR = { namespace: 'avails-system' };

export const at = (minute: number, ...series: Series[]): Scenario => ({
  minute,
  series: Object.assign({}, ...series),
});

export const selectorOf = (metric: string, labels: Record<string, string>) =>
  `${metric}{${Object.entries(labels)
    .map(([name, value]) => `${name}="${value}"`)
    .join(',')}}`;

/** A series of each replica, by its position in `values`. */
const replicas =
  (target: Record<string, string>) =>
  (metric: string, labels: Record<string, string>, ...values: string[]): Series =>
    Object.fromEntries(
      values.map((own, index) => [selectorOf(metric, { ...target, pod: `pod-${index}`, ...labels }), own]),
    );

export const agent = replicas({ ...TENANT, job: 'avails-agent' });
export const operator = replicas({ ...OPERATOR, job: 'avails-operator' });
