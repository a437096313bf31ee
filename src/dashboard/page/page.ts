import { plural } from "../../check/model/words";
import { type Markup, markup } from "../../check/report/page/markup";
import { ARROWHEADS } from "../../check/report/page/picture";
import { STYLE } from "../../check/report/page/style";
import { describeConditions } from "../../protocol/conditions";
import type { Follower } from "../chain/follower";
import { conditionsPart } from "./conditions";
import type { PageView } from "./parts";
import { linkTo, type PageQuery } from "./query";
import { readsPart } from "./reads";
import { SCRIPT } from "./script";
import { Search } from "./search";
import { DASHBOARD_STYLE } from "./style";
import { transactionsPart } from "./transactions";
import { accountOptions, handleCard, valuesPart } from "./values";

/** The whole page. Its script asks for it again at each change, and updates the elements marked `data-part`. */
export async function page(follower: Follower, query: PageQuery): Promise<string> {
  const view = { follower, query, search: new Search(query.find, follower) };
  const handle = await handleCard(view);
  const section = (id: string, title: string, content: Markup): Markup =>
    markup`<section id="${id}"><h2>${title}</h2><div data-part="${id}">${content}</div></section>`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="hardhat-cofhe">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>CoFHE node</title><style>${STYLE}${DASHBOARD_STYLE}</style></head>
<body>${ARROWHEADS}
<header><div class="title"><h1><a href="/">CoFHE node</a></h1><span data-part="status">${status(follower)}</span><span class="tag" id="offline" hidden>The node is not answering</span></div>
<nav data-part="tiles">${tiles(view)}</nav>
<form class="tools" action="/" role="search"><input type="search" name="find" value="${query.find}" aria-label="Find" placeholder="A handle, a hash, an address, or anything on this page"><button>Find</button>
<label>What can <select name="account" aria-label="Account" data-part="accounts">${accountOptions(view)}</select> read?</label></form></header><main>
${query.find && markup`<p class="quiet">Only what matches is shown. <a href="${linkTo({ account: query.account })}">Show everything</a></p>`}
<div data-part="handle">${handle}</div>
${section("values", "Values", valuesPart(view))}
${section("reads", "Reads", readsPart(view))}
${section("conditions", "Conditions", conditionsPart(follower.conditions))}
${section("transactions", "Transactions", transactionsPart(view))}
</main><script>${SCRIPT}</script></body></html>
`.text;
}

function status({ head, backlog: { behind, pending }, isWorking, fault }: Follower): Markup {
  const warnings = [
    behind > 0 && `${plural(behind, "transaction")} still to look at`,
    behind === 0 && isWorking && "values and reads still to look at",
    pending > 0 && `${plural(pending, "transaction")} not mined yet`,
    fault && `Could not follow the chain: ${fault}`,
  ].filter(Boolean);
  return markup`<span class="quiet">block ${head.toLocaleString("en")}</span>${warnings.map((text) => markup` <span class="tag warn">${text}</span>`)}`;
}

function tiles({ follower: { variables, reads, transactions, conditions } }: PageView): Markup {
  const current = reads.entries.filter(({ period }) => !period.isUndone);
  const refused = current.filter(({ refusal }) => refusal !== "" && refusal !== "NotReady").length;
  const troubled = transactions.entries.filter(({ revert, report }) => revert !== undefined || report?.findings.length);
  const isSet = Object.keys(conditions).length > 0;
  const tile = (id: string, style: string | false, figure: string | number, text: string): Markup =>
    markup`<a href="#${id}" class="${style}"><b>${figure.toLocaleString("en")}</b>${text}</a>`;
  return markup`${[
    tile("values", false, variables.all().length, "encrypted values"),
    tile("reads", refused > 0 && "bad", `${refused} of ${current.length}`, "reads refused"),
    tile(
      "conditions",
      isSet && "warn",
      conditions.outage ? "Outage" : isSet ? "On" : "No",
      isSet ? describeConditions(conditions) : "conditions",
    ),
    tile(
      "transactions",
      troubled.length > 0 && "bad",
      `${troubled.length} of ${transactions.entries.length}`,
      "transactions with a fault",
    ),
  ]}`;
}
