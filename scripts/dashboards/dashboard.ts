import {
  DashboardBuilder,
  DashboardCursorSync,
  DashboardLinkBuilder,
  DashboardLinkType,
  DatasourceVariableBuilder,
  QueryVariableBuilder,
  RowBuilder,
  VariableRefresh,
  VariableSort,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { DATASOURCE } from './panels.ts';
import type { Panel } from './panels.ts';

export interface DashboardPlan {
  name: string;
  about: string;
  variables: QueryVariableBuilder[];
  /** By heading. */
  rows: Record<string, Panel[]>;
}

/** A choice among the values that `label` has on `series`. */
export const variable = (name: string, series: string, label = name): QueryVariableBuilder =>
  new QueryVariableBuilder(name)
    .datasource(DATASOURCE)
    .query(`label_values(${series}, ${label})`)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .sort(VariableSort.AlphabeticalAsc);

export function renderDashboard({ name, about, variables, rows }: DashboardPlan): string {
  const others = new DashboardLinkBuilder('Avails')
    .type(DashboardLinkType.Dashboards)
    .tags(['avails'])
    .keepTime(true);
  const dashboard = new DashboardBuilder(`Avails / ${name}`)
    .uid(`avails-${name.toLowerCase()}`)
    .description(about)
    .tags(['avails'])
    .link(others)
    .time({ from: 'now-6h', to: 'now' })
    .refresh('1m')
    .tooltip(DashboardCursorSync.Crosshair)
    .variables([new DatasourceVariableBuilder('datasource').type('prometheus'), ...variables]);
  let id = 0;
  for (const [heading, panels] of Object.entries(rows)) {
    dashboard.withRow(new RowBuilder(heading).id(++id));
    for (const panel of panels) dashboard.withPanel(panel.id(++id));
  }
  return `${JSON.stringify(dashboard.build(), null, 2)}\n`;
}
