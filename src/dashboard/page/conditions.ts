import { type Markup, markup } from "../../check/report/page/markup";
import { type Conditions, LONGEST_WAIT_SECONDS } from "../../protocol/conditions";

export function conditionsPart(conditions: Conditions): Markup {
  const seconds = markup`min="0" max="${LONGEST_WAIT_SECONDS}" step="any" placeholder="0"`;
  const field = (key: Exclude<keyof Conditions, "outage">, limits: Markup, meaning: string): Markup =>
    markup`<label><code>${key}</code><input type="number" name="${key}" ${limits} value="${conditions[key]}"><span class="quiet">${meaning}</span></label>`;
  return markup`<form class="card" method="post" action="/conditions"><div class="fields">
${field("readDelay", seconds, "Seconds until a new value is ready")}
${field("grantLag", seconds, "Seconds until a new grant counts")}
${field("requestsPerMinute", markup`min="1" placeholder="no limit"`, "Reads beyond it are refused")}
<label><code>outage</code><input type="checkbox" name="outage" ${conditions.outage && "checked"}><span class="quiet">Every read fails</span></label></div>
<p class="buttons"><button class="main">Apply</button><button name="preset" value="slow" formnovalidate>Slow</button><button name="preset" value="none" formnovalidate>None</button><output></output></p></form>`;
}
