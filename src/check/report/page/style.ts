import { Markup } from "./markup";

export const STYLE = new Markup(`
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --ink: #1b2230; --quiet: #5d6779; --rule: #dde1e8; --edge: #97a0b0; --code: #f9fafb;
  --link: #1f56c9; --chain: #5b43d6; --input: #e6f0ff;
  --bad: #b9202f; --bad-wash: #fdecee; --warn: #875200; --warn-wash: #fff3d6; --good: #14683a; --good-wash: #e3f6ea;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", "Liberation Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #10141b; --card: #191f2a; --ink: #e4e8ef; --quiet: #9aa5b8; --rule: #2f3848; --edge: #66728a; --code: #141922;
    --link: #8ab0ff; --chain: #ab9bff; --input: #1b2d4d;
    --bad: #ff8e98; --bad-wash: #3d1d24; --warn: #f3c265; --warn-wash: #382d14; --good: #74d69b; --good-wash: #163223;
  }
}
* { box-sizing: border-box; }
body { max-width: 1200px; margin: 0 auto; padding: 24px clamp(12px, 3vw, 32px) 64px; background: var(--page);
  color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: var(--link); }
h1 { margin: 0 0 14px; font: 700 22px var(--mono); }
h2 { margin: 36px 0 10px; font-size: 19px; }
code, .place { font: 13px/1.6 var(--mono); }
[id] { scroll-margin-top: 96px; }
.quiet { color: var(--quiet); font-size: 14px; }
.run { margin: -8px 0 14px; }
.defs { position: absolute; width: 0; height: 0; }

nav { display: grid; grid-template-columns: repeat(auto-fit, minmax(104px, 1fr)); gap: 10px; }
nav a, .card { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
nav a { padding: 10px clamp(10px, 2vw, 16px); font-size: 14px; color: var(--quiet); text-decoration: none; }
nav b { display: block; color: var(--ink); font-size: clamp(16px, 4vw, 23px); line-height: 1.25; }
nav .bad b { color: var(--bad); }
nav .warn b { color: var(--warn); }
nav .good b { color: var(--good); }

.card { margin: 0 0 10px; overflow: hidden; }
.card > summary { padding: 11px 16px; cursor: pointer; }
.card > summary > * { margin-right: 10px; }
.card > summary > .quiet { display: inline-block; }
.tag, .arm { display: inline-block; padding: 1px 8px; border-radius: 6px; font: 600 12px/1.7 var(--mono);
  color: var(--bad); background: var(--bad-wash); }
.tag.warn, .arm.untried { color: var(--warn); background: var(--warn-wash); }
.tag.known { color: var(--quiet); background: var(--page); }
.tag.good, .arm.tried { color: var(--good); background: var(--good-wash); }
.fold > summary { margin-bottom: 10px; color: var(--link); cursor: pointer; }
.arms, .notes { display: inline-flex; gap: 6px; }
details > .rows { margin: 0; border-top: 1px solid var(--rule); }
.rows { padding: 0; list-style: none; }
.rows li { display: flex; flex-wrap: wrap; align-items: baseline; gap: 4px 12px; padding: 10px 16px; }
.rows li + li { border-top: 1px solid var(--rule); }
.rows > li > .place:last-child { margin-left: auto; }
.rows code, .rows .quiet { flex-basis: 100%; }

.sections { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 12px 2px 0; font-size: 14px; }
.severity { display: inline-block; width: 66px; border-radius: 6px; font: 600 12px/1.85 var(--mono); text-align: center; }
.severity.high { color: var(--card); background: var(--bad); }
.severity.medium { color: var(--warn); background: var(--warn-wash); }
.severity.low { color: var(--quiet); background: var(--page); }
.number { min-width: 22px; color: var(--quiet); font: 13px var(--mono); text-align: right; white-space: nowrap; }
.index { padding: 0; list-style: none; }
.index li { padding: 3px 0; }
.index li + li { border-top: 1px solid var(--rule); }
.index a { display: grid; grid-template-columns: 26px 66px 1fr; align-items: baseline; gap: 0 10px; padding: 3px 16px 3px 10px;
  color: inherit; font-size: 14px; text-decoration: none; }
.index a:hover { background: var(--code); }
.index b { color: var(--link); }
.index code { color: var(--quiet); }
@media (max-width: 899px) {
  .index a > :nth-child(4) { grid-column: 3; }
  .index code, .finding:not([open]) > summary :is(.place, .severity + .tag) { display: none; }
}
@media (min-width: 900px) { .index a { grid-template-columns: 26px 66px 3fr 3fr 170px 2fr; } }

.table { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 6px 16px; text-align: left; vertical-align: baseline; }
.costs { white-space: nowrap; font-variant-numeric: tabular-nums; }
.costs :is(th, td):not(:first-child, :last-child) { text-align: right; }
.costs td:last-child { color: var(--warn); }
.costs tbody tr, .access tbody + tbody { border-top: 1px solid var(--rule); }
.access th { padding-top: 10px; }
.access td { width: 50%; padding-top: 0; }

.finding h3 { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 10px; margin: 10px 16px; font-size: 15px; }
.finding > summary { position: relative; display: flow-root; padding: 0 10px 0 0; list-style: none; }
.finding > summary::-webkit-details-marker { display: none; }
.finding > summary::after { content: "+"; position: absolute; top: 10px; right: 14px; color: var(--quiet); }
.finding[open] > summary::after { content: "−"; }
.finding > summary h3 { margin-left: 14px; }
.finding:not([open]) { margin-bottom: 4px; }
.body { scroll-margin-top: 140px; }
.body p { margin: 12px 16px 8px; }
.turns { display: flex; justify-content: space-between; gap: 18px; font-size: 14px; }
.turns > :first-child { flex: none; }
.finding .code { border-bottom: 1px solid var(--rule); }
.finding:target, .finding:has(:target) { border-color: var(--bad); }
dl { display: grid; grid-template-columns: max-content 1fr; align-items: baseline; gap: 5px 14px; margin: 12px 16px 14px; font-size: 14px; }
dt { color: var(--quiet); }
dd, dd ul { margin: 0; }
dd pre { margin: 6px 0; padding: 8px; font: 12px/1.5 var(--mono); background: var(--code); overflow-x: auto; }
dd { min-width: 0; }
.steps { margin: 4px 0 0; padding-left: 22px; overflow-wrap: anywhere; }
.rows .reason { flex-basis: 100%; overflow-wrap: anywhere; }
dd summary { cursor: pointer; }
.fix { padding: 2px 6px; border-radius: 5px; color: var(--good); background: var(--good-wash); box-decoration-break: clone; }

.code { overflow-x: auto; padding: 6px 0; border-top: 1px solid var(--rule); background: var(--code); }
.code > div { width: max-content; min-width: 100%; }
.line { display: flex; padding-right: 16px; font: 13px/1.6 var(--mono); }
.line > :first-child { flex: none; width: 50px; padding-right: 14px; color: var(--quiet); text-align: right; user-select: none; }
.line code { white-space: pre; tab-size: 4; }
.finding .code > div { width: auto; }
.finding .line code { padding-left: 4ch; text-indent: -4ch; white-space: pre-wrap; }
.line .notes { padding: 1px 0 4px; }
.line .notes .tag, .line .arm { background: var(--card); }
.line.found { background: var(--bad-wash); }
.line.partial { background: var(--warn-wash); }
.line.covered { background: var(--good-wash); }
.line:target { outline: 2px solid var(--link); outline-offset: -2px; }
code b { color: var(--chain); font-weight: 500; }
code i { color: var(--quiet); font-style: normal; }

.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; color: var(--quiet); font-size: 13px; }
.legend span::before { content: ""; display: inline-block; width: 20px; height: 10px; margin-right: 6px; border: 1px solid var(--edge); border-radius: 3px; }
.legend .input::before { background: var(--input); }
.legend .earlier::before { border-style: dashed; }
.legend .changed::before { border-color: var(--warn); background: var(--warn-wash); }
.legend .found::before { border-color: var(--bad); background: var(--bad-wash); }
.legend .chained::before { height: 3px; border: 0; border-top: 3px solid var(--chain); border-radius: 0; }
.legend .untaken::before { height: 3px; border: 0; border-top: 2px dotted var(--edge); border-radius: 0; }
.picture { overflow-x: auto; padding: 14px 10px; border-top: 1px solid var(--rule); background: var(--code); }
.picture svg { display: block; max-width: 100%; margin: 0 auto; font: 12px var(--mono); }
@media (max-width: 899px) { .picture svg { min-width: var(--legible); } }
.body > div { min-width: 0; }
@media (min-width: 900px) {
  .body:has(> .picture) { display: grid; grid-template-columns: 1fr 42%; }
  .body > .picture { display: grid; align-content: center; border-left: 1px solid var(--rule); }
}
.caption { margin: 0; padding: 8px 16px; border-top: 1px solid var(--rule); }
.caption:empty { display: none; }
.edge { fill: none; stroke: var(--edge); stroke-width: 1.3; marker-end: url(#arrow-plain); }
.edge.chained { stroke: var(--chain); stroke-width: 2.6; marker-end: url(#arrow-chained); }
.edge.untaken { stroke-dasharray: 2 4; }
#arrow-plain { fill: var(--edge); }
#arrow-chained { fill: var(--chain); }
.node rect { fill: var(--card); stroke: var(--edge); }
.node.input rect { fill: var(--input); }
.node.earlier rect { stroke-dasharray: 4 3; }
.node.chained rect { stroke: var(--chain); stroke-width: 1.8; }
.node.found rect { fill: var(--bad-wash); stroke: var(--bad); stroke-width: 1.8; }
.node.changed rect { fill: var(--warn-wash); stroke: var(--warn); stroke-width: 2.4; }
.node text { fill: var(--ink); }
.node .name, .node .rule, .node .wrap { font-weight: 700; }
.node .aside { fill: var(--quiet); text-anchor: end; }
.node a .aside { fill: var(--link); }
.node .nobody { fill: var(--quiet); }
.node .readers { fill: var(--good); }
.node .wrap, .node .was { fill: var(--warn); }
.node .rule { fill: var(--bad); }
`);
