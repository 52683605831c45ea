import {
  ReduceDataOptionsBuilder,
  StackingConfigBuilder,
  StackingMode,
  VizLegendOptionsBuilder,
} from '@grafana/grafana-foundation-sdk/common';
import {
  FieldColorBuilder,
  FieldColorModeId,
  ThresholdsConfigBuilder,
  ThresholdsMode,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { DataqueryBuilder, PromQueryFormat } from '@grafana/grafana-foundation-sdk/prometheus';
import { PanelBuilder as StatBuilder } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as TableBuilder } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as GraphBuilder } from '@grafana/grafana-foundation-sdk/timeseries';

export const DATASOURCE = { type: 'prometheus', uid: '${datasource}' };

export type Panel = StatBuilder | TableBuilder | GraphBuilder;

interface Look {
  unit?: string;
  /** Of 24 columns. */
  width?: number;
  about?: string;
}

interface StatLook extends Look {
  legend?: string;
  redFrom?: number;
  redBelow?: number;
}

const query = (expr: string, index = 0): DataqueryBuilder =>
  new DataqueryBuilder()
    .datasource(DATASOURCE)
    .refId(String.fromCodePoint(65 + index))
    .expr(expr);

function framed<Builder extends Panel>(
  panel: Builder,
  title: string,
  { unit = 'short', about }: Look,
): Builder {
  panel.title(title).datasource(DATASOURCE).unit(unit);
  if (about) panel.description(about);
  return panel;
}

function thresholds({ redFrom, redBelow }: StatLook): ThresholdsConfigBuilder {
  const limit = redFrom ?? redBelow;
  const [below, above] = redFrom === undefined ? ['red', 'green'] : ['green', 'red'];
  const steps =
    limit === undefined
      ? [{ value: null, color: 'text' }]
      : [
          { value: null, color: below },
          { value: limit, color: above },
        ];
  return new ThresholdsConfigBuilder().mode(ThresholdsMode.Absolute).steps(steps);
}

export function stat(title: string, expr: string, look: StatLook = {}): StatBuilder {
  return framed(new StatBuilder(), title, look)
    .span(look.width ?? 4)
    .height(4)
    .thresholds(thresholds(look))
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .withTarget(
      query(expr)
        .instant()
        .legendFormat(look.legend ?? title),
    );
}

/** `series` maps each legend to its query. */
export function graph(
  title: string,
  series: Record<string, string>,
  look: Look & { stacked?: boolean } = {},
): GraphBuilder {
  return (
    framed(new GraphBuilder(), title, look)
      .span(look.width ?? 8)
      .height(8)
      .min(0)
      // Rates need several scrapes in a window, and Grafana assumes one every 15 s.
      .interval('30s')
      .fillOpacity(look.stacked ? 40 : 5)
      .colorScheme(new FieldColorBuilder().mode(FieldColorModeId.PaletteClassic))
      .stacking(new StackingConfigBuilder().mode(look.stacked ? StackingMode.Normal : StackingMode.None))
      .legend(new VizLegendOptionsBuilder().showLegend(true))
      .targets(
        Object.entries(series).map(([legend, expr], index) =>
          query(expr, index).range().legendFormat(legend),
        ),
      )
  );
}

/** A row for each series. `columns` gives the labels their headings, in order. */
export function table(
  title: string,
  expr: string,
  columns: Record<string, string>,
  look: Look = {},
): TableBuilder {
  const options = {
    excludeByName: { Time: true, Value: true },
    indexByName: Object.fromEntries(Object.keys(columns).map((label, index) => [label, index])),
    renameByName: columns,
  };
  return framed(new TableBuilder(), title, look)
    .span(look.width ?? 24)
    .height(8)
    .filterable(true)
    .withTarget(query(expr).instant().format(PromQueryFormat.Table))
    .withTransformation({ id: 'organize', options });
}
