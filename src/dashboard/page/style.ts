import { Markup } from "../../check/report/page/markup";

/** What the dashboard adds to the report's style. */
export const DASHBOARD_STYLE = new Markup(`
[hidden] { display: none !important; }
[id] { scroll-margin-top: 12px; }
h2 { margin-top: 26px; }
.title { display: flex; flex-wrap: wrap; align-items: baseline; gap: 4px 14px; margin-bottom: 14px; }
h1 { margin: 0; }
h1 a { color: inherit; text-decoration: none; }
a.tag { color: var(--bad); }
a.tag.muted { color: var(--quiet); background: var(--code); }
.card > h3 { margin: 0; padding: 11px 16px; font-size: 15px; }
.card > h3 + dl { margin-top: 0; }
h3 code { font-weight: 400; }

input, select, button { min-width: 0; padding: 7px 10px; border: 1px solid var(--edge); border-radius: 8px;
  background: var(--card); color: inherit; font: inherit; }
button { padding-inline: 16px; cursor: pointer; white-space: nowrap; }
button.main { border-color: var(--link); background: var(--link); color: var(--card); }
.tools { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 12px; }
.tools input { flex: 1 1 200px; }
.tools label { display: flex; align-items: baseline; gap: 8px; min-width: 0; white-space: nowrap; }
.fields { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 12px 18px; padding: 14px 16px 0; }
.fields label { display: grid; grid-template-rows: auto 38px 1fr; align-items: start; gap: 3px; }
.fields [type="checkbox"] { width: 22px; height: 22px; margin: 8px 0; }
.buttons { display: flex; flex-wrap: wrap; align-items: baseline; gap: 8px; margin: 12px 16px 14px; }
.buttons output { color: var(--bad); }

.list { margin: 0; padding: 0; list-style: none; font-size: 14px; }
.list li { display: grid; align-items: baseline; gap: 2px 16px; padding: 7px 16px; border-top: 1px solid var(--rule); }
.list a:not(.tag) { color: inherit; text-decoration: none; }
.list a:not(.tag):hover { color: var(--link); text-decoration: underline; }
.list .head { padding-block: 4px; background: var(--code); color: var(--quiet); font-size: 13px; }
.card > .list:first-child .head { border-top: 0; }
.values li { grid-template-columns: 5fr 3fr 5fr; }
.reads li { grid-template-columns: 64px 2fr 5fr 3fr; }
.plain b { font: 700 14px var(--mono); }
.closed .plain b { color: var(--quiet); font-weight: 400; }
.account { white-space: nowrap; }
.reason { grid-column: 2 / -1; margin: 0; color: var(--quiet); }
.reason, .advice { white-space: pre-line; }
.more, .more > summary { display: inline; }
.more > summary { color: var(--link); cursor: pointer; }
.revert { margin: 0; padding: 12px 16px; border-top: 1px solid var(--rule); background: var(--code);
  font: 13px/1.6 var(--mono); white-space: pre-wrap; }
.transaction > .finding { margin: 0; border-width: 1px 0 0; border-radius: 0; }

@media (min-width: 700px) { .tools label { margin-left: 18px; } }
@media (max-width: 699px) {
  nav { grid-template-columns: 1fr 1fr; }
  .list .head { display: none; }
  .values li { grid-template-columns: 1fr; }
  .values .readers::before { content: "Readers: "; color: var(--quiet); }
  .reads li { grid-template-columns: 64px 1fr; }
  .reads li > :nth-child(n + 3) { grid-column: 1 / -1; }
  .card > .reads:first-child li:nth-child(2) { border-top: 0; }
}
`);
